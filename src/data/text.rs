//! Text from a file stays text: a name must not be able to command the terminal that shows it.

/// Replaces control characters, and the bidirectional controls that reverse the text after them, with `�`.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(printable_character).collect()
}

/// Quotes text as one word for a POSIX shell. An ordinary word is left bare, to stay readable.
pub(crate) fn shell_quoted(word: &str) -> String {
    let is_plain = word.chars().all(|character| character.is_alphanumeric() || "-_=.,/:+".contains(character));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

fn printable_character(character: char) -> char {
    match character {
        '\t' => ' ',
        '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn escapes_are_disarmed_and_letters_kept() {
        assert_eq!(super::printable("Tür\x1b[2J\u{9b}\u{202e}\t椅子"), "Tür�[2J�� 椅子");
    }
}
