// Lists each word of a text in order, with the places where it occurs.
#![no_main]
mod entry;
use entry::{text, Output};
use std::collections::BTreeMap;

fn program(data: &[u8], out: &mut Output) {
    let mut places: BTreeMap<String, Vec<u8>> = BTreeMap::new();
    let words = text(data).split(|letter: char| !letter.is_ascii_alphabetic());
    for (place, word) in words.filter(|word| !word.is_empty()).enumerate() {
        places.entry(word.to_ascii_lowercase()).or_default().push(place as u8);
    }
    places.retain(|word, found| word.len() > 3 || found.len() > 2);
    for (word, found) in &places {
        out.bytes(word.as_bytes());
        out.bytes(&[found.len() as u8]);
        out.bytes(found);
    }
}
