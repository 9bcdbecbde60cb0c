//! Numbers keys in the order in which they come, and then sorts the numbers by key.

use super::packing::Packing;

const RADIX_BITS: u32 = 10;
/// With fewer keys, or more digits, comparing is faster than counting.
const FEWEST_FOR_RADIX: usize = if cfg!(test) { 8 } else { 512 };
const MOST_DIGITS: u32 = 4;

/// Open addressing, at most an eighth full.
pub struct Table<Key> {
    /// One more than the number of a key; 0 where empty.
    slots: Vec<u32>,
    /// Those from `len` on are left over.
    pub keys: Vec<Key>,
    pub len: usize,
    pub order: Vec<u64>,
    spare: Vec<u64>,
}

impl<Key: Ord + Clone> Table<Key> {
    pub fn new() -> Self {
        Self { slots: vec![0; 256], keys: Vec::new(), len: 0, order: Vec::new(), spare: Vec::new() }
    }

    /// Whether a key is new cannot be predicted, so nothing branches on it: each is stored as if it were.
    #[inline]
    pub fn number<P: Packing<Key = Key>>(&mut self, key: Key) -> u32 {
        if self.len == self.keys.len() {
            self.grow::<P>(&key);
        }
        let (mask, fresh) = (self.slots.len() - 1, self.len as u32);
        let mut slot = (P::hash(&key) >> 32) as usize & mask;
        self.keys[self.len] = key.clone();
        loop {
            let number = self.slots[slot].wrapping_sub(1).min(fresh);
            if self.keys[number as usize] == key {
                self.slots[slot] = number + 1;
                self.len += usize::from(number == fresh);
                return number;
            }
            slot = (slot + 1) & mask;
        }
    }

    #[cold]
    fn grow<P: Packing<Key = Key>>(&mut self, filler: &Key) {
        self.slots = vec![0; 2 * self.slots.len()];
        let mask = self.slots.len() - 1;
        for (number, key) in (1..).zip(&self.keys) {
            let mut slot = (P::hash(key) >> 32) as usize & mask;
            while self.slots[slot] != 0 {
                slot = (slot + 1) & mask;
            }
            self.slots[slot] = number;
        }
        self.keys.resize(self.slots.len() / 8, filler.clone());
    }

    pub fn clear(&mut self) {
        self.len = 0;
        self.slots.fill(0);
    }

    /// Puts the numbers of the keys, by rising key, into the bits of `order` that the returned mask shows.
    pub fn sort<P: Packing<Key = Key>>(&mut self) -> u64 {
        let keys = &self.keys[..self.len];
        self.order.clear();
        // Plain words sort fastest, so the bits in which keys differ go above their numbers, if they fit.
        if let Some(first) = keys.first().and_then(P::word) {
            let differing = keys.iter().filter_map(P::word).fold(0, |bits, word| bits | (word ^ first));
            let (number_bits, shift) = (keys.len().ilog2() + 1, differing.leading_zeros() % 64);
            let lowest = (differing << shift).trailing_zeros();
            if lowest >= number_bits {
                let mask = (1 << number_bits) - 1;
                self.order.extend(
                    keys.iter().zip(0..).map(|(key, number)| P::word(key).unwrap_or(0) << shift & !mask | number),
                );
                sort_words(&mut self.order, &mut self.spare, lowest);
                return mask;
            }
        }
        // Keys come in falling runs, which a merge sort finds.
        self.order.extend((0..keys.len() as u64).rev());
        self.order.sort_by(|&a, &b| keys[a as usize].cmp(&keys[b as usize]));
        u64::MAX
    }
}

/// By the bits from `lowest` up.
fn sort_words(words: &mut Vec<u64>, spare: &mut Vec<u64>, lowest: u32) {
    if words.len() < FEWEST_FOR_RADIX || 64 - lowest > MOST_DIGITS * RADIX_BITS {
        return words.sort_unstable();
    }
    spare.resize(words.len(), 0);
    for shift in (lowest..64).step_by(RADIX_BITS as usize) {
        let digit = |word: u64| (word >> shift) as usize % (1 << RADIX_BITS);
        let mut places = [0u32; 1 << RADIX_BITS];
        words.iter().for_each(|&word| places[digit(word)] += 1);
        places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
        for &word in words.iter() {
            spare[places[digit(word)] as usize] = word;
            places[digit(word)] += 1;
        }
        std::mem::swap(words, spare);
    }
}
