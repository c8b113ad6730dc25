// The cheapest way across a square of terrain, by A* search with a BinaryHeap.
#![no_main]
mod entry;
use entry::Output;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

fn neighbours(cell: usize, side: usize) -> impl Iterator<Item = usize> {
    let (x, y) = (cell % side, cell / side);
    [(x + 1, y), (x, y + 1), (x.wrapping_sub(1), y), (x, y.wrapping_sub(1))]
        .into_iter()
        .filter(move |&(x, y)| x < side && y < side)
        .map(move |(x, y)| y * side + x)
}

fn program(terrain: &[u8], out: &mut Output) {
    let side = (1..=20).take_while(|side| side * side <= terrain.len()).last().unwrap();
    let goal = side * side - 1;
    let estimate = |cell: usize| (2 * (side - 1) - cell % side - cell / side) as u32;
    let mut best = vec![u32::MAX; side * side];
    let mut came_from = vec![None; side * side];
    let mut open = BinaryHeap::from([Reverse((estimate(0), 0))]);
    best[0] = 0;
    while let Some(Reverse((_, cell))) = open.pop() {
        if cell == goal {
            break;
        }
        for next in neighbours(cell, side) {
            let cost = best[cell] + 1 + u32::from(terrain[next] / 32);
            if cost < best[next] {
                best[next] = cost;
                came_from[next] = Some(cell);
                open.push(Reverse((cost + estimate(next), next)));
            }
        }
    }
    out.word(best[goal]);
    for cell in std::iter::successors(Some(goal), |&cell| came_from[cell]) {
        out.word(cell as u32);
    }
}
