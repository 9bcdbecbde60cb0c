//! A matrix with a line for each row. It still reads back as the same matrix.

use symachin_algebra::expr::Array;
use symachin_algebra::print::{Notations, Powers, Shown, Text};

/// Beyond this many characters in a row, columns are not lined up.
const WIDEST: usize = 100;

/// `None` for any other value, and for a matrix over index sets, which prints as a table anyway.
pub fn laid_out(value: &Array<Shown>, notations: &Notations) -> Option<String> {
    fn plain_items(array: &Array<Shown>) -> Option<&[Array<Shown>]> {
        array.as_list().filter(|list| list.keys().is_none() && !list.items().is_empty()).map(|list| list.items())
    }
    let text = |entry: &Array<Shown>| Text { array: entry, powers: Powers::Exponents }.cut_in(notations, usize::MAX).0;
    let cells = |row| plain_items(row).map(|entries| entries.iter().map(text).collect());
    let rows: Vec<Vec<String>> = plain_items(value)?.iter().map(cells).collect::<Option<_>>()?;
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let is_lined_up = widths.iter().sum::<usize>() + 2 * widths.len() <= WIDEST;
    let line = |row: &Vec<String>| {
        let padded =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>0$}", if is_lined_up { width } else { 0 }));
        format!("[{}]", padded.collect::<Vec<_>>().join(", "))
    };
    Some(format!("[{}]", rows.iter().map(line).collect::<Vec<_>>().join(",\n ")))
}
