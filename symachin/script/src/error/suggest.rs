/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wanted: Vec<char> = word.to_lowercase().chars().take(64).collect();
    let most = (wanted.len() + 1) / 3;
    let scored = candidates.into_iter().map(|candidate| {
        let own: Vec<char> = candidate.to_lowercase().chars().take(64).collect();
        (
            distance(&wanted, &own),
            std::cmp::Reverse(own.iter().zip(&wanted).take_while(|(a, b)| a == b).count()),
            candidate,
        )
    });
    scored.filter(|&(distance, _, candidate)| distance <= most && candidate != word).min().map(|best| best.2)
}

/// Insertions, deletions, changes and swaps of neighbours.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut table: Vec<Vec<usize>> = (0..=a.len()).map(|i| (i..=i + b.len()).collect()).collect();
    for i in 1..=a.len() {
        for j in 1..=b.len() {
            let changed = table[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            table[i][j] = changed.min(table[i - 1][j] + 1).min(table[i][j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                table[i][j] = table[i][j].min(table[i - 2][j - 2] + 1);
            }
        }
    }
    table[a.len()][b.len()]
}
