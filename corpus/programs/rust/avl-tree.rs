// A balanced search tree of boxes, built, walked and dropped by recursion.
#![no_main]
mod entry;
use entry::Output;

type Tree = Option<Box<Node>>;

struct Node {
    key: u16,
    height: u8,
    children: [Tree; 2],
}

fn height(tree: &Tree) -> u8 {
    tree.as_ref().map_or(0, |node| node.height)
}

fn measured(mut node: Box<Node>) -> Box<Node> {
    node.height = 1 + height(&node.children[0]).max(height(&node.children[1]));
    node
}

/// Lifts the child on `side` into its parent's place.
fn lift(mut parent: Box<Node>, side: usize) -> Box<Node> {
    let mut child = parent.children[side].take().unwrap();
    parent.children[side] = child.children[1 - side].take();
    child.children[1 - side] = Some(measured(parent));
    measured(child)
}

fn insert(tree: Tree, key: u16) -> Box<Node> {
    let mut node = match tree {
        None => return Box::new(Node { key, height: 1, children: [None, None] }),
        Some(node) if node.key == key => return node,
        Some(node) => node,
    };
    let side = usize::from(key > node.key);
    let mut child = insert(node.children[side].take(), key);
    let is_lopsided = child.height > height(&node.children[1 - side]) + 1;
    if is_lopsided && height(&child.children[1 - side]) > height(&child.children[side]) {
        child = lift(child, 1 - side);
    }
    node.children[side] = Some(child);
    if is_lopsided { lift(node, side) } else { measured(node) }
}

fn walk(tree: &Tree, out: &mut Output) {
    if let Some(node) = tree {
        walk(&node.children[0], out);
        out.word(u32::from(node.key) << 8 | u32::from(node.height));
        walk(&node.children[1], out);
    }
}

fn program(data: &[u8], out: &mut Output) {
    let keys = data.chunks_exact(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]]) % 1000);
    walk(&keys.fold(None, |tree, key| Some(insert(tree, key))), out);
}
