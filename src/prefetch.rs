//! Asks for a player's memory before it is read.
//!
//! While a player's process sleeps, the other programs of a match push its memory out of the processor's caches. The
//! player would then wait for one piece after another. Asked for together, the pieces arrive side by side.

const LINE_BYTES: usize = 64;
const PAGE_BYTES: usize = 4096;

/// Where some things lay when they were noted. Fetching is only a hint, so it does no harm if they have moved since.
#[derive(Clone, Debug, Default)]
pub(crate) struct Addresses(Vec<usize>);

impl Addresses {
    /// For something that is read nearly whole. Of an empty list, it is the place where its first item will go.
    pub(crate) fn note<T: ?Sized>(&mut self, thing: &T) {
        self.note_every(LINE_BYTES, thing);
    }

    /// For a table of which little is read. Finding its pages takes longer than reading from them.
    pub(crate) fn note_pages<T: ?Sized>(&mut self, thing: &T) {
        self.note_every(PAGE_BYTES, thing);
    }

    fn note_every<T: ?Sized>(&mut self, bytes: usize, thing: &T) {
        let start = std::ptr::from_ref(thing).addr();
        // A list that has no room yet has a made-up address, which is in the first page.
        if start >= PAGE_BYTES {
            let blocks = start / bytes..=(start + size_of_val(thing).saturating_sub(1)) / bytes;
            self.0.extend(blocks.map(|block| (block * bytes).max(start) / LINE_BYTES * LINE_BYTES));
        }
    }

    /// Each line once, and the first of each page before the rest, so that all the pages are looked for together.
    pub(crate) fn tidied(mut self) -> Self {
        self.0.sort_unstable();
        self.0.dedup();
        let pages = || self.0.chunk_by(|one, next| one / PAGE_BYTES == next / PAGE_BYTES);
        Self(pages().map(|page| &page[0]).chain(pages().flat_map(|page| &page[1..])).copied().collect())
    }

    pub(crate) fn fetch(&self) {
        for &address in &self.0 {
            branches::prefetch_read_data::<u8, 0>(std::ptr::without_provenance(address));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[repr(align(4096))]
    struct Pages([u8; 3 * PAGE_BYTES]);

    #[test]
    fn each_line_comes_once_and_each_page_early() {
        let (pages, mut addresses) = (Box::new(Pages([0; 3 * PAGE_BYTES])), Addresses::default());
        addresses.note(&pages.0[60..130]);
        addresses.note_pages(&pages.0[100..2 * PAGE_BYTES]);
        addresses.note(Vec::<u64>::new().as_slice());
        let offsets: Vec<usize> =
            addresses.tidied().0.iter().map(|address| address - pages.0.as_ptr().addr()).collect();
        assert_eq!(offsets, [0, PAGE_BYTES, 64, 128]);
    }
}
