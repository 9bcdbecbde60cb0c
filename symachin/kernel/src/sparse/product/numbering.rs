//! Finds the like terms among some products, and puts them in order.

use super::packing::Packing;

const RADIX_BITS: u32 = 10;
/// With fewer keys, comparing is faster than counting.
const FEWEST_FOR_RADIX: usize = if cfg!(test) { 8 } else { 512 };
/// From this many products for each term, the table is small enough to beat sorting them all.
const MANY_ALIKE: usize = 5;

pub struct Numbering<Key> {
    /// The distinct keys, in rising order.
    pub distinct: Vec<Key>,
    /// For each product, the place of its key among them.
    pub numbers: Vec<u32>,
    had_many_alike: bool,
    /// For open addressing: one more than the number of a key, and 0 where empty.
    slots: Vec<u32>,
    order: Vec<u64>,
    spare: Vec<u64>,
}

impl<Key: Ord + Clone> Numbering<Key> {
    pub fn new() -> Self {
        Self {
            distinct: Vec::new(),
            numbers: Vec::new(),
            had_many_alike: false,
            slots: vec![0; 256],
            order: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// Neighbouring intervals are much alike, so the last one chooses the method.
    pub fn number<P: Packing<Key = Key>>(&mut self, keys: &[Key]) {
        if self.had_many_alike {
            let (first_seen, mut numbers) = self.hash::<P>(keys);
            self.sort::<P>(&first_seen);
            numbers.iter_mut().for_each(|number| *number = self.numbers[*number as usize]);
            self.numbers = numbers;
        } else {
            self.sort::<P>(keys);
        }
        self.had_many_alike = keys.len()
            >= self.distinct.len() * if keys.iter().take(1).any(|key| P::word(key).is_some()) { MANY_ALIKE } else { 2 };
    }

    /// The distinct keys as they come, and the number of each key among those.
    fn hash<P: Packing<Key = Key>>(&mut self, keys: &[Key]) -> (Vec<Key>, Vec<u32>) {
        let mut seen: Vec<Key> = Vec::new();
        let find = |slots: &[u32], seen: &[Key], key: &Key| {
            let mut slot = (P::hash(key) >> 32) as usize & (slots.len() - 1);
            while slots[slot] != 0 && seen[slots[slot] as usize - 1] != *key {
                slot = (slot + 1) & (slots.len() - 1);
            }
            slot
        };
        self.slots.fill(0);
        let number = |key: &Key| {
            let slot = find(&self.slots, &seen, key);
            if self.slots[slot] != 0 {
                return self.slots[slot] - 1;
            }
            seen.push(key.clone());
            self.slots[slot] = seen.len() as u32;
            if 8 * seen.len() > self.slots.len() {
                self.slots = vec![0; 2 * self.slots.len()];
                for (number, key) in (1..).zip(&seen) {
                    let slot = find(&self.slots, &seen, key);
                    self.slots[slot] = number;
                }
            }
            seen.len() as u32 - 1
        };
        let numbers = keys.iter().map(number).collect();
        (seen, numbers)
    }

    fn sort<P: Packing<Key = Key>>(&mut self, keys: &[Key]) {
        self.distinct.clear();
        self.numbers.resize(keys.len(), 0);
        let Some(first) = keys.first() else { return };
        let index_mask = self.order_of::<P>(keys);
        // Whether a key is new cannot be predicted, so nothing branches on it.
        self.distinct.resize(keys.len(), first.clone());
        let (mut previous, mut number) = (&keys[(self.order[0] & index_mask) as usize], 0);
        for entry in &self.order {
            let index = (entry & index_mask) as usize;
            number += usize::from(keys[index] != *previous);
            previous = &keys[index];
            (self.distinct[number], self.numbers[index]) = (previous.clone(), number as u32);
        }
        self.distinct.truncate(number + 1);
    }

    /// Puts the indices of the keys, by rising key, into the bits of `order` that the returned mask shows.
    fn order_of<P: Packing<Key = Key>>(&mut self, keys: &[Key]) -> u64 {
        self.order.clear();
        // Plain words sort fastest, so the bits in which keys differ go above their indices, if they fit.
        if let Some(first) = P::word(&keys[0]) {
            let word = |key| P::word(key).unwrap_or(0);
            let differing = keys.iter().fold(0, |bits, key| bits | (word(key) ^ first));
            let (mask, shift) = (u64::MAX >> (keys.len() as u64).leading_zeros(), differing.leading_zeros() % 64);
            if differing << shift & mask == 0 {
                self.order
                    .extend(keys.iter().enumerate().map(|(index, key)| word(key) << shift & !mask | index as u64));
                sort_words(&mut self.order, &mut self.spare, differing << shift);
                return mask;
            }
        }
        // Keys come in falling runs, which a merge sort finds.
        self.order.extend((0..keys.len() as u64).rev());
        self.order.sort_by(|&a, &b| keys[a as usize].cmp(&keys[b as usize]));
        u64::MAX
    }
}

/// By the given bits, from the lowest digit up.
fn sort_words(words: &mut Vec<u64>, spare: &mut Vec<u64>, mut bits: u64) {
    if words.len() < FEWEST_FOR_RADIX {
        return words.sort_unstable();
    }
    spare.resize(words.len(), 0);
    while bits != 0 {
        let shift = bits.trailing_zeros();
        bits &= !(((1 << RADIX_BITS) - 1) << shift);
        let digit = |word: u64| (word >> shift) as usize % (1 << RADIX_BITS);
        let mut places = [0u32; 1 << RADIX_BITS];
        words.iter().for_each(|&word| places[digit(word)] += 1);
        places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
        let sorted = &mut spare[..];
        for &word in words.iter() {
            let place = &mut places[digit(word)];
            *place += 1;
            sorted[*place as usize - 1] = word;
        }
        std::mem::swap(words, spare);
    }
}
