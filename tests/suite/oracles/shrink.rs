//! Makes a failing input small, by editing the recording of the choices behind it.

use std::collections::{BTreeSet, HashSet};

use super::tape::{Piece, Tape};

/// The topmost pieces of `kind` within `piece`.
fn nearest<'a>(piece: &'a Piece, kind: &str, found: &mut Vec<&'a Piece>) {
    for part in &piece.parts {
        if part.kind == kind {
            found.push(part);
        } else {
            nearest(part, kind, found);
        }
    }
}

/// What might stand in place of `piece`, boldest first.
fn simplifications(piece: &Piece) -> Vec<Piece> {
    let mut simpler = vec![Piece::default()];
    let mut inner = vec![];
    nearest(piece, piece.kind, &mut inner);
    simpler.extend(inner.into_iter().cloned());
    let mut edit = |change: &dyn Fn(&mut Piece)| {
        let mut copy = piece.clone();
        change(&mut copy);
        simpler.push(copy);
    };
    if piece.is_list {
        // From the end, as what comes later may use what comes earlier.
        for (position, part) in piece.parts.iter().enumerate().rev() {
            edit(&|list| drop(list.parts.remove(position)));
            let mut inner_lists = vec![];
            nearest(part, piece.kind, &mut inner_lists);
            for inner in inner_lists {
                edit(&|list| drop(list.parts.splice(position..=position, inner.parts.clone())));
            }
        }
    }
    for (position, &choice) in piece.choices.iter().enumerate() {
        let lower: BTreeSet<u32> = [0, 1, 2, choice / 2, choice.saturating_sub(1)].into();
        for &lower in lower.range(..choice) {
            edit(&|piece| piece.choices[position] = lower);
        }
    }
    simpler
}

/// The path to every piece, outer ones first.
fn paths(root: &Piece) -> Vec<Vec<usize>> {
    let mut found = vec![(root, vec![])];
    let mut next = 0;
    while let Some((piece, path)) = found.get(next).cloned() {
        for (position, part) in piece.parts.iter().enumerate() {
            found.push((part, [&path[..], &[position]].concat()));
        }
        next += 1;
    }
    found.into_iter().map(|(_, path)| path).collect()
}

fn follow<'a>(root: &'a mut Piece, path: &[usize]) -> &'a mut Piece {
    path.iter()
        .fold(root, |piece, position| &mut piece.parts[*position])
}

/// An input that still fails, and that no single edit makes shorter. The one that `generate`
/// makes from `seed` must fail.
pub fn shrink<T: ToString>(
    seed: u64,
    generate: impl Fn(&mut Tape) -> T,
    fails: impl Fn(&T) -> bool,
) -> T {
    let mut tape = Tape::random(seed);
    let mut best = generate(&mut tape);
    let mut recording = tape.into_recording();
    let mut length = best.to_string().len();
    let mut tried = HashSet::new();
    loop {
        let length_before = length;
        let mut next = 0;
        let mut all_paths = paths(&recording);
        while let Some(path) = all_paths.get(next) {
            let candidates = simplifications(follow(&mut recording, path));
            let improvement = candidates.into_iter().find_map(|candidate| {
                let mut edited = recording.clone();
                *follow(&mut edited, path) = candidate;
                let mut tape = Tape::replay(edited);
                let input = generate(&mut tape);
                let text = input.to_string();
                let is_better = text.len() < length && tried.insert(text) && fails(&input);
                is_better.then(|| (input, tape.into_recording()))
            });
            match improvement {
                Some(better) => {
                    (best, recording) = better;
                    length = best.to_string().len();
                    all_paths = paths(&recording);
                }
                None => next += 1,
            }
        }
        if length == length_before {
            return best;
        }
    }
}
