//! A row of finished applications, none of which lies above another. A long row loses its middle.

#[derive(Clone, Copy, Debug)]
pub struct Shelved {
    pub number: u64,
    /// If some were lost just before it, the number of the first.
    pub lost_from: Option<u64>,
}

#[derive(Debug, Default)]
pub struct Shelf(Vec<Shelved>);

/// A loop may have millions of premises before it is concluded. This many are held in the meantime.
const ROOM: usize = 2048;

impl Shelf {
    /// Shelves an application in place of those above it, which are numbered from `first`, and gives
    /// their numbers.
    pub fn put(&mut self, first: u64, number: u64, width: usize) -> Vec<u64> {
        let above = self.0.iter().rev().take_while(|it| it.number >= first).count();
        let from = self.0.len() - above;
        let lost_from = self.0.get(from).and_then(|it| it.lost_from).filter(|&lost| lost < first);
        let above = self.0.drain(from..).map(|it| it.number).collect();
        self.0.push(Shelved { number, lost_from });
        let room = ROOM.max(width);
        if self.0.len() > room.saturating_mul(2) {
            self.narrow(room);
        }
        above
    }

    /// Keeps the first and the last, `width` in all.
    pub fn narrow(&mut self, width: usize) {
        let middle = middle(self.0.len(), width);
        if !middle.is_empty() {
            let Shelved { number, lost_from } = self.0[middle.start];
            self.0[middle.end].lost_from = Some(lost_from.unwrap_or(number));
            self.0.drain(middle);
        }
    }

    pub fn entries(&self) -> &[Shelved] {
        &self.0
    }

    pub fn numbers(&self) -> impl Iterator<Item = u64> {
        self.0.iter().map(|it| it.number)
    }
}

/// The positions that go when `length` items are cut to `width`. The last one always stays.
pub fn middle(length: usize, width: usize) -> std::ops::Range<usize> {
    let width = width.max(1);
    if length <= width { 0..0 } else { width / 2..length - width.div_ceil(2) }
}
