// Compares the two halves of a text word by word, by their longest common subsequence.
#![no_main]
mod entry;
use entry::{text, Output};

fn program(data: &[u8], out: &mut Output) {
    let words: Vec<&str> = text(data).split_whitespace().take(80).collect();
    let (old, new) = words.split_at(words.len() / 2);
    let mut common = vec![vec![0u16; new.len() + 1]; old.len() + 1];
    for i in (0..old.len()).rev() {
        for j in (0..new.len()).rev() {
            common[i][j] =
                if old[i] == new[j] { common[i + 1][j + 1] + 1 } else { common[i + 1][j].max(common[i][j + 1]) };
        }
    }
    let mut script = Vec::new();
    let (mut i, mut j) = (0, 0);
    while i < old.len() || j < new.len() {
        if i < old.len() && j < new.len() && old[i] == new[j] {
            script.push(old[i].to_string());
            (i, j) = (i + 1, j + 1);
        } else if j == new.len() || (i < old.len() && common[i + 1][j] >= common[i][j + 1]) {
            script.push(["-", old[i]].concat());
            i += 1;
        } else {
            script.push(["+", new[j]].concat());
            j += 1;
        }
    }
    out.bytes(script.join(" ").as_bytes());
}
