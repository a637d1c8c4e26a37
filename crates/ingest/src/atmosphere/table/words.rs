//! Splitting a label into known words, however they are run together.

/// A word is looked for in runs of at most this many, such as `air`, `pressure`, `hpa`.
const MOST_PIECES: usize = 4;
const LONGEST_WORD_BYTES: usize = 16;

/// What `look_up` makes of each word; `None` for a run of letters that it does not know.
pub(super) fn split_into_words<W>(text: &str, look_up: fn(&str) -> Option<W>) -> Vec<Option<W>> {
    const SIGNS: [(&str, &str); 23] = [
        ("%", " percent "),
        ("％", " percent "),
        ("℃", " c "),
        ("℉", " f "),
        ("º", "°"),
        ("°n", " "),
        ("°e", " "),
        ("a.s.l", " asl"),
        ("²", "2"),
        ("kg/m2", " mm "),
        ("kg/m^2", " mm "),
        ("kg m-2", " mm "),
        ("kg_m2", " mm "),
        ("гпа", " hpa "),
        // The degree sign of UTF-8, GBK and code page 949, read as Latin-1.
        ("â°", " "),
        ("¡ã", " "),
        ("¡æ", " "),
        ("g/kg", "gkg"),
        ("in hg", "inhg"),
        ("mm hg", "mmhg"),
        // The names that Campbell's program generator gives.
        ("airtc", "air temp c "),
        ("airtf", "air temp f "),
        // pandas numbers a repeated label.
        (").1", ")"),
    ];
    let text = SIGNS.iter().fold(text.to_lowercase(), |text, (sign, word)| text.replace(sign, word));
    let mut words = Vec::new();
    for run in text.split(|letter: char| !letter.is_alphanumeric()).filter(|run| !run.is_empty()) {
        if !segment(run, MOST_PIECES, look_up, &mut words) {
            words.push(None);
        }
    }
    words
}

/// Splits a run of letters into known words, the longest first. Only the last may be one Latin letter.
fn segment<W>(
    run: &str,
    pieces_left: usize,
    look_up: fn(&str) -> Option<W>,
    words: &mut Vec<Option<W>>,
) -> bool {
    if run.is_empty() || pieces_left == 0 {
        return run.is_empty();
    }
    let ends = (1..=run.len().min(LONGEST_WORD_BYTES)).rev();
    for end in ends.filter(|&end| run.is_char_boundary(end) && (end > 1 || run.len() == 1)) {
        if let Some(word) = look_up(&run[..end]) {
            words.push(Some(word));
            if segment(&run[end..], pieces_left - 1, look_up, words) {
                return true;
            }
            words.pop();
        }
    }
    false
}
