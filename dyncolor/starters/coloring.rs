//! A dynamic coloring by first fit. Put your own algorithm behind insert, delete and color.
//! Log with eprintln!, as stdout is for the replies.
use std::collections::BTreeSet;
use std::io::{self, BufRead, Write};

struct Coloring {
    neighbors: Vec<BTreeSet<usize>>,
    colors: Vec<usize>,
}

impl Coloring {
    /// A run begins with the vertices 0..n-1 and no edge. No degree will pass max_degree.
    fn new(n: usize, _max_degree: usize, _seed: usize) -> Self {
        Coloring { neighbors: vec![BTreeSet::new(); n], colors: vec![0; n] }
    }

    fn insert(&mut self, u: usize, v: usize) {
        self.neighbors[u].insert(v);
        self.neighbors[v].insert(u);
        if self.colors[u] == self.colors[v] {
            let taken: BTreeSet<_> = self.neighbors[v].iter().map(|&w| self.colors[w]).collect();
            self.colors[v] = (0..).find(|color| !taken.contains(color)).unwrap();
        }
    }

    fn delete(&mut self, u: usize, v: usize) {
        self.neighbors[u].remove(&v);
        self.neighbors[v].remove(&u);
    }

    fn color(&mut self, v: usize) -> usize {
        self.colors[v]
    }
}

/// The line protocol: one reply for each request.
fn main() -> io::Result<()> {
    let (requests, mut replies) = (io::stdin(), io::stdout());
    let mut coloring = Coloring::new(0, 0, 0);
    let mut told = Vec::new(); // the color that "diff" last gave each vertex
    for line in requests.lock().lines() {
        let line = line?;
        let mut words = line.split_whitespace();
        let request = words.next().unwrap_or("");
        let numbers: Vec<usize> = words.map(|word| word.parse().expect("a number")).collect();
        let mut reply = String::new();
        match (request, &numbers[..]) {
            ("init", &[n, max_degree, seed]) => {
                coloring = Coloring::new(n, max_degree, seed);
                told = vec![None; n];
                reply += "ok vertex color diff";
            }
            ("+", &[u, v]) => {
                coloring.insert(u, v);
                reply += "ok";
            }
            ("-", &[u, v]) => {
                coloring.delete(u, v);
                reply += "ok";
            }
            ("color", &[v]) => reply += &coloring.color(v).to_string(),
            ("colors", []) | ("diff", []) => {
                let all = request == "colors";
                for (v, last) in told.iter_mut().enumerate() {
                    let color = coloring.color(v);
                    if all || last.replace(color) != Some(color) {
                        reply += &format!("{} {} ", v, color);
                    }
                }
            }
            _ => reply += "error: no such request",
        }
        reply.push('\n');
        replies.write_all(reply.as_bytes())?;
        replies.flush()?;
    }
    Ok(())
}
