//! Working memory for the vector kernels.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;

const CACHE_LINE: usize = 64;
const PADDING: usize = CACHE_LINE / size_of::<f64>();

/// An array of floats, or of types made of floats, that starts on a cache line, so that no vector
/// straddles two.
pub(crate) struct Buffer<T> {
    storage: Vec<f64>,
    start: usize,
    element: PhantomData<T>,
}

impl<T: Pod> Buffer<T> {
    pub(crate) fn zeros(length: usize) -> Self {
        Self::within(vec![0.0; Self::floats(length) + PADDING], length)
    }

    /// Room for `length` elements, which [`Self::claim`] turns into zeros without allocating.
    /// Unlike zeros, it costs nothing even where the allocator has to clear its memory.
    pub(crate) fn reserved(length: usize) -> Self {
        let mut storage = Vec::with_capacity(Self::floats(length) + PADDING);
        storage.resize(PADDING, 0.0);
        Self::within(storage, 0)
    }

    pub(crate) fn claim(&mut self, length: usize) -> &mut [T] {
        self.storage.resize(self.start + Self::floats(length), 0.0);
        self
    }

    fn floats(length: usize) -> usize {
        length * size_of::<T>() / size_of::<f64>()
    }

    fn within(mut storage: Vec<f64>, length: usize) -> Self {
        let start = storage.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<f64>();
        storage.truncate(start + Self::floats(length));
        Self {
            storage,
            start,
            element: PhantomData,
        }
    }

    pub(crate) fn filled(length: usize, value: T) -> Self {
        let mut buffer = Self::zeros(length);
        buffer.fill(value);
        buffer
    }
}

impl<T: Pod> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        self[..].into()
    }
}

impl<T: Pod> From<&[T]> for Buffer<T> {
    fn from(values: &[T]) -> Self {
        let mut buffer = Self::zeros(values.len());
        buffer.copy_from_slice(values);
        buffer
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.storage[self.start..])
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.storage[self.start..])
    }
}
