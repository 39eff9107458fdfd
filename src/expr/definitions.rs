//! Definitions that use each other, and the first index of a sequence.

use std::collections::BTreeMap;

use super::error::{Result, refuse};
use super::formula::Formula;
use super::syntax::{Expr, Function, Kind};

impl Formula {
    /// The index of the first term, if the formula defines a sequence, as `a(n) = …` does. [`Self::series`] and
    /// [`Self::laurent_series`] start there. O(1).
    ///
    /// ```
    /// use cyclotome::expr::Formula;
    ///
    /// assert_eq!(Formula::parse("a(n) = 2*a(n-1), a(1) = 3")?.first_index(), Some(1));
    /// assert_eq!(Formula::parse("3x/(1-2x)")?.first_index(), None);
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn first_index(&self) -> Option<i64> {
        if let Kind::Sequence(sequence) = &self.tree.kind { Some(sequence.first) } else { None }
    }

    /// Whether it takes terms of `name`, as `a(k)` does of a. O(length).
    ///
    /// ```
    /// assert!(cyclotome::expr::Formula::parse("sum(k=1..n, a(k))")?.takes_terms_of("a"));
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn takes_terms_of(&self, name: &str) -> bool {
        self.tree.nodes().any(|(_, node)| match &node.kind {
            Kind::Call(Function::Term, pair) => matches!(&pair[0].kind, Kind::Variable(own) if own == name),
            _ => false,
        })
    }

    /// The same list of [terms](Self::from_terms), of which those before the index `first` only pad it, as in a b-file.
    /// They are zeros of its series, but `a(k)` refuses them. Any other formula stays as it is. O(1).
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula};
    ///
    /// let list = Formula::from_terms([0, 2, 3].map(|term| cyclotome::BigInt::from(term).into()).into(), Some(3));
    /// let term = |text| Formula::parse(text)?.define("a", &list.clone().listed_from(1))?.integer(None, &Context::new());
    /// assert_eq!(term("a(2)")?, 3.into());
    /// assert!(term("a(0)").is_err());
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    #[must_use]
    pub fn listed_from(mut self, first: usize) -> Self {
        if matches!(self.tree.kind, Kind::List(..)) && first > 0 {
            self.tree =
                Expr::new(0, Kind::Call(Function::ListFrom, vec![self.tree, Expr::integer(0, first.into())]));
        }
        self
    }

    /// The same sequence, with its terms from the index `offset` on. No term changes its index. O(1).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Invalid`](super::ErrorKind::Invalid) if the formula defines no sequence.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula, Numbers, Scaling};
    ///
    /// let squares = Formula::parse("a(n) = n^2")?.starting_at(3)?;
    /// let terms = squares.series(3, Scaling::Ordinary, Some(&100.into()), &Context::new())?;
    /// assert_eq!(terms, Numbers::Words(vec![9, 16, 25]));
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn starting_at(mut self, offset: i64) -> Result<Self> {
        let Kind::Sequence(sequence) = &mut self.tree.kind else {
            refuse!(Invalid, "only a sequence, such as a(n) = n^2, has an offset");
        };
        sequence.first = offset;
        Ok(self)
    }

    /// [`Self::define`] for several names, whose values may use each other in any order. Within its own value a
    /// name stays free. It costs what those calls do.
    ///
    /// # Errors
    ///
    /// Those of [`Self::define`], and [`ErrorKind::Invalid`](super::ErrorKind::Invalid) for a name that is defined
    /// twice or for definitions in a circle.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula};
    ///
    /// let formula = Formula::parse("n!")?.define_all(vec![("n", "2k".parse()?), ("k", "2".parse()?)])?;
    /// assert_eq!(formula.integer(None, &Context::new())?, 24.into());
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn define_all(mut self, definitions: Vec<(&str, Self)>) -> Result<Self> {
        let mut waiting = BTreeMap::new();
        let mut users = BTreeMap::<String, usize>::new();
        for (name, value) in definitions {
            let mut uses = value.variables();
            uses.retain(|used| used != name);
            uses.iter().for_each(|used| *users.entry(used.clone()).or_default() += 1);
            if waiting.insert(name, (value, uses)).is_some() {
                refuse!(Invalid, "{name} is defined twice");
            }
        }
        // A name goes in only after every definition that uses it, so that it is replaced in those too.
        let mut ready = Vec::from_iter(
            waiting.keys().filter(|&&name| !users.contains_key(name)).map(|&name| name.to_owned()),
        );
        while let Some(name) = ready.pop() {
            let Some((value, uses)) = waiting.remove(&*name) else { continue };
            self = self.define(&name, &value)?;
            for used in uses {
                let left = users.get_mut(&used).expect("every use was counted");
                *left -= 1;
                ready.extend((*left == 0).then_some(used));
            }
        }
        if !waiting.is_empty() {
            let names = Vec::from_iter(waiting.into_keys()).join(", ");
            refuse!(Invalid, "the definitions of {names} use each other in a circle");
        }
        Ok(self)
    }
}
