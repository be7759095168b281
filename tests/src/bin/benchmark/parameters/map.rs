//! A square map with random obstacles, and a station in two opposite corners.

use serde_json::json;

/// One cell in this many is blocked, which makes detours and seldom closes the way.
const CELLS_PER_OBSTACLE: usize = 8;

pub struct Map {
    size: usize,
    /// The cells count row by row.
    pub blocked: Vec<usize>,
    random: fastrand::Rng,
}

impl Map {
    pub fn random(size: usize, seed: u64) -> Map {
        let mut map = Map { size, blocked: Vec::new(), random: fastrand::Rng::with_seed(seed) };
        for _ in 0..size * size / CELLS_PER_OBSTACLE {
            map.block_one();
        }
        map
    }

    /// Blocks a cell that is neither blocked nor a station, and returns it.
    pub fn block_one(&mut self) -> usize {
        let mut cells = std::iter::repeat_with(|| self.random.usize(1..self.size * self.size - 1));
        let cell = cells.find(|cell| !self.blocked.contains(cell)).expect("it repeats");
        self.blocked.push(cell);
        cell
    }

    pub fn free_one(&mut self) -> usize {
        self.blocked.swap_remove(self.random.usize(..self.blocked.len()))
    }

    /// The values for `--set-file`.
    pub fn json(&self) -> String {
        let (mut rows, stations) = (vec![vec![false; self.size]; self.size], [0, self.size - 1]);
        self.blocked.iter().for_each(|cell| rows[cell / self.size][cell % self.size] = true);
        json!({"blocked": rows, "station_row": stations, "station_column": stations}).to_string()
    }
}
