//! Matching a few typed letters against a label.

/// How a query matched a label.
#[derive(Debug, PartialEq, Eq)]
pub struct Match {
    /// Lower is better.
    pub cost: usize,
    /// The indices of the label's characters that matched.
    pub characters: Vec<usize>,
}

/// Finds the letters of `query` in `label`, in order and in either case.
/// An unbroken run beats scattered letters, and the start of a word beats its middle.
pub fn find(query: &str, label: &str) -> Option<Match> {
    let lower = |text: &str| text.chars().map(|c| c.to_ascii_lowercase()).collect::<Vec<_>>();
    let (query, label) = (lower(query.trim()), lower(label));
    if query.is_empty() {
        return Some(Match { cost: 0, characters: Vec::new() });
    }
    let starts_word = |index: usize| index == 0 || !label[index - 1].is_alphanumeric();
    let from = |start: usize| {
        let mut rest = start..label.len();
        let characters: Vec<usize> =
            query.iter().map(|wanted| rest.find(|index| label[*index] == *wanted)).collect::<Option<_>>()?;
        let jumps = characters.windows(2).filter(|pair| pair[1] > pair[0] + 1);
        let scatter: usize = jumps.map(|pair| if starts_word(pair[1]) { 8 } else { 24 }).sum();
        let whole_word =
            characters.last().is_some_and(|last| label.get(last + 1).is_none_or(|c| !c.is_alphanumeric()));
        let opening = usize::from(start > 0) * 2 + usize::from(!starts_word(start)) * 12;
        Some(Match { cost: scatter + opening + usize::from(!whole_word), characters })
    };
    (0..label.len()).filter(|start| label[*start] == query[0]).filter_map(from).min_by_key(|found| found.cost)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closer_matches_cost_less() {
        let labels = ["Step over", "Go to step", "Footstep", "Save the examples"];
        let costs = labels.map(|label| find("step", label).unwrap().cost);
        assert!(costs.is_sorted_by(|better, worse| better < worse), "{costs:?}");
        assert_eq!(find("so", "Step over").unwrap().characters, [0, 5]);
        assert_eq!(find("os", "Step over"), None);
    }
}
