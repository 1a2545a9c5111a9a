//! A hash that is the same in every run, on every platform and in every release.

/// The checksum of the words' little-endian bytes.
pub fn fingerprint(words: impl IntoIterator<Item = u64>) -> u64 {
    checksum(words.into_iter().flat_map(u64::to_le_bytes))
}

/// The 64-bit FNV-1a hash.
pub fn checksum(bytes: impl IntoIterator<Item = u8>) -> u64 {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, mix)
}
