//! Working memory for the vector kernels.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;

/// An array of floats, or of types made of floats, that starts on a cache line, so that no vector
/// straddles two.
pub struct Buffer<T> {
    storage: Storage,
    /// In floats.
    start: usize,
    end: usize,
    element: PhantomData<T>,
}

enum Storage {
    Heap(Vec<f64>),
    /// On huge pages, which spare a large array most of its page faults and misses of the TLB.
    Mapped(MmapMut),
}

impl Storage {
    /// Zeros that start on a huge page, and where they start, if the system has such pages.
    fn mapped(floats: usize) -> Option<(Self, usize)> {
        let bytes = floats * size_of::<f64>();
        if bytes < HUGE_PAGE || !cfg!(target_os = "linux") {
            return None;
        }
        let map = MmapMut::map_anon(bytes + HUGE_PAGE).ok()?;
        let start = map.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        #[cfg(target_os = "linux")]
        map.advise_range(memmap2::Advice::HugePage, start, bytes)
            .ok()?;
        Some((Self::Mapped(map), start / size_of::<f64>()))
    }

    /// Room for so many floats, of which the first `zeros` are there, and where they start.
    fn on_the_heap(floats: usize, zeros: usize) -> (Self, usize) {
        const PADDING: usize = CACHE_LINE / size_of::<f64>();
        let mut values = vec![0.0; zeros + PADDING];
        values.reserve_exact(floats - zeros);
        let start = values.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<f64>();
        (Self::Heap(values), start)
    }
}

impl<T: Pod> Buffer<T> {
    pub fn zeros(length: usize) -> Self {
        Self::new(length, length)
    }

    /// Room for `length` elements, which [`Self::claim`] takes without allocating.
    /// Unlike zeros, it costs nothing even where the allocator has to clear its memory.
    pub fn reserved(length: usize) -> Self {
        Self::new(length, 0)
    }

    fn new(room: usize, length: usize) -> Self {
        let [room, floats] = [room, length].map(Self::floats);
        let (storage, start) =
            Storage::mapped(room).unwrap_or_else(|| Storage::on_the_heap(room, floats));
        Self {
            storage,
            start,
            end: start + floats,
            element: PhantomData,
        }
    }

    /// The first `length` elements of the room. Those never claimed before are zeros.
    pub fn claim(&mut self, length: usize) -> &mut [T] {
        self.end = self.start + Self::floats(length);
        if let Storage::Heap(values) = &mut self.storage {
            values.resize(self.end.max(values.len()), 0.0);
        }
        self
    }

    fn floats(length: usize) -> usize {
        length * size_of::<T>() / size_of::<f64>()
    }

    pub fn filled(length: usize, value: T) -> Self {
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
        let floats: &[f64] = match &self.storage {
            Storage::Heap(values) => values,
            Storage::Mapped(map) => bytemuck::cast_slice(map),
        };
        bytemuck::cast_slice(&floats[self.start..self.end])
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        let floats: &mut [f64] = match &mut self.storage {
            Storage::Heap(values) => values,
            Storage::Mapped(map) => bytemuck::cast_slice_mut(map),
        };
        bytemuck::cast_slice_mut(&mut floats[self.start..self.end])
    }
}
