//! Two small containers that the bounds share.

/// Disjoint sets of indices, as trees.
pub struct DisjointSets(Vec<u32>);

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    #[inline]
    pub fn find(&mut self, mut item: usize) -> usize {
        while self.0[item] as usize != item {
            self.0[item] = self.0[self.0[item] as usize];
            item = self.0[item] as usize;
        }
        item
    }

    /// Adds the set of `a` to that of `b`, whose root stays.
    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a] = b as u32;
    }
}

/// A list of items for each index, in one allocation.
pub struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Lists<T> {
    pub fn new(count: usize, items: impl Iterator<Item = (usize, T)>) -> Self {
        let indexed: Vec<(usize, T)> = items.collect();
        let mut starts = vec![0u32; count + 1];
        indexed.iter().for_each(|&(index, _)| starts[index] += 1);
        (0..count).for_each(|index| starts[index + 1] += starts[index]);
        let mut items: Vec<T> = indexed.iter().map(|&(_, item)| item).collect();
        for &(index, item) in indexed.iter().rev() {
            starts[index] -= 1;
            items[starts[index] as usize] = item;
        }
        Self { starts, items }
    }

    #[inline]
    pub fn of(&self, index: usize) -> &[T] {
        &self.items[self.starts[index] as usize..self.starts[index + 1] as usize]
    }
}
