//! Messages without their folders, which tell a page's readers nothing and may name a person or a machine.

const SEPARATORS: [char; 2] = ['/', '\\'];
/// A folder's name is taken to have at most so many words.
const MOST_WORDS: usize = 5;

/// Cuts each path in a message to its last part. Paths with blanks are told by their look, or by being `known`.
pub fn without_folders<'a>(message: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    if !message.contains(SEPARATORS) {
        return message.into();
    }
    let mut message = message.to_owned();
    for path in
        known.into_iter().map(|path| path.trim_end_matches(SEPARATORS)).filter(|path| path.contains(' '))
    {
        let folder = &path[..path.len() - last_part(path).len()];
        for folder in SEPARATORS.map(|end| format!("{path}{end}")).iter().map(String::as_str).chain([folder])
        {
            message = if folder.contains(' ') { message.replace(folder, "") } else { message };
        }
    }
    let words: Vec<&str> = message.split(' ').collect();
    let (mut kept, mut rest) = (Vec::new(), &words[..]);
    while let Some(word) = rest.first() {
        let path = word.trim_start_matches(['(', '`', '"', '\'', '[']);
        let length = if is_rooted(path) { words_of_path(rest) } else { 1 };
        let is_path = is_rooted(path) || (path.contains(SEPARATORS) && names_file(path));
        let opening = &word[..word.len() - path.len()];
        kept.push(if is_path { format!("{opening}{}", last_part(rest[length - 1])) } else { (*word).into() });
        rest = &rest[length..];
    }
    kept.join(" ")
}

fn words_of_path(words: &[&str]) -> usize {
    let mut length = 1;
    for (index, pair) in words.windows(2).enumerate() {
        let is_over =
            names_file(pair[0]) || pair[0].ends_with([':', ';', ',', ')', '`']) || is_rooted(pair[1]);
        if is_over || index + 1 - length >= MOST_WORDS - 1 {
            break;
        }
        if pair[1].contains(SEPARATORS) {
            length = index + 2;
        }
    }
    length
}

fn is_rooted(word: &str) -> bool {
    let has_drive =
        matches!(word.as_bytes(), [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic());
    word.len() > 1 && (has_drive || word.trim_start_matches(['.', '~']).starts_with(SEPARATORS))
}

fn names_file(word: &str) -> bool {
    let ending = last_part(word).split_once('.').map_or("", |(_, ending)| ending);
    ending.contains(|letter: char| letter.is_ascii_alphabetic())
}

fn last_part(path: &str) -> &str {
    let end = path.trim_end_matches([':', ';', ',', ')', '`']).trim_end_matches(SEPARATORS).len();
    &path[path[..end].rfind(SEPARATORS).map_or(0, |place| place + 1)..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folders_go_and_other_strokes_stay() {
        for (message, expected) in [
            ("/home/me/a.sp3 assumes X, but ../b/c.atx.gz is Y", "a.sp3 assumes X, but c.atx.gz is Y"),
            ("record of (data/site.blq), line 3", "record of (site.blq), line 3"),
            ("/home/A B C/new data/zimm0010.16o: cut at 3 mm/h", "zimm0010.16o: cut at 3 mm/h"),
            (r"see `C:\Users\A B\x.csv`.", "see `x.csv`."),
            ("/data/results/: the folder holds no results", "results/: the folder holds no results"),
            ("my runs/first try/A.csv and my data/b.sp3", "A.csv and b.sp3"),
            ("0.3/0.5 mm/√h, N/A, a / b, Europe/Zurich.", "0.3/0.5 mm/√h, N/A, a / b, Europe/Zurich."),
        ] {
            assert_eq!(without_folders(message, ["my runs/first try", "my data/b.sp3"]), expected);
        }
    }
}
