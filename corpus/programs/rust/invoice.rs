// Reads rows of "name,count,price", and lays them out with format!.
#![no_main]
mod entry;
use entry::{text, Output};

#[derive(Debug)]
struct Item<'a> {
    name: &'a str,
    count: u32,
    price: f64,
}

fn parse(row: &str) -> Option<Item<'_>> {
    let mut fields = row.split(',').map(str::trim);
    Some(Item { name: fields.next()?, count: fields.next()?.parse().ok()?, price: fields.next()?.parse().ok()? })
}

fn program(data: &[u8], out: &mut Output) {
    let items: Vec<Item> = text(data).lines().filter_map(parse).collect();
    let mut total = 0.0;
    for Item { name, count, price } in &items {
        let cost = f64::from(*count) * price;
        total += cost;
        out.bytes(format!("{name:<12}{count:>4} at {price:>8.2} = {cost:>10.2}\n").as_bytes());
    }
    let dearest = items.iter().max_by(|a, b| a.price.total_cmp(&b.price));
    out.bytes(format!("total {total}, dearest {dearest:?}\n").as_bytes());
}
