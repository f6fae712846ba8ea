use std::collections::HashMap;

use crate::text::{Problem, Span, name_key, suggestion};

/// The names, with their aliases, of one kind of thing that a program provides.
#[derive(Debug)]
pub(crate) struct Names {
    kind: &'static str,
    spellings: Vec<String>,
    by_key: HashMap<String, usize>,
    count: usize,
}

impl Names {
    /// Each of `things` is all the spellings of one thing.
    pub(crate) fn new<'a>(
        kind: &'static str,
        things: impl IntoIterator<Item = impl IntoIterator<Item = &'a str>>,
    ) -> Self {
        let mut names = Self { kind, spellings: Vec::new(), by_key: HashMap::new(), count: 0 };
        for spellings in things {
            for spelling in spellings {
                names.by_key.entry(name_key(spelling)).or_insert(names.count);
                names.spellings.push(spelling.into());
            }
            names.count += 1;
        }
        names
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn get(&self, name: &str) -> Option<usize> {
        self.by_key.get(&name_key(name)).copied()
    }

    pub(crate) fn find(&self, name: &Span) -> Result<usize, Problem> {
        self.get(name.text()).ok_or_else(|| {
            let hint = suggestion(name.text(), self.spellings.iter().map(String::as_str));
            name.problem(format!("there is no {} called `{}`{hint}", self.kind, name.text()))
        })
    }
}
