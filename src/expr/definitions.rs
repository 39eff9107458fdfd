//! Definitions that use each other.

use std::collections::BTreeMap;

use super::error::{Result, refuse};
use super::formula::Formula;

impl Formula {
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
