//! The best of many changing scores, at a cost that follows the changes and not the number of scores.

const FAN_OUT: usize = 16;

/// A tree whose leaves are the scores. A node is at least the best score below it, and is lowered only when asked.
pub struct Ranking {
    levels: Vec<Vec<f64>>,
}

impl Ranking {
    /// All scores start at 0, which means no candidate.
    pub fn new(count: usize) -> Ranking {
        let mut levels = vec![vec![0.0; count.max(1)]];
        while let Some(size) = levels.last().map(Vec::len).filter(|&size| size > 1) {
            levels.push(vec![0.0; size.div_ceil(FAN_OUT)]);
        }
        Ranking { levels }
    }

    pub fn score(&self, index: usize) -> f64 {
        self.levels[0][index]
    }

    #[inline(always)]
    pub fn set(&mut self, mut index: usize, score: f64) {
        let score = if score > 0.0 { score } else { 0.0 };
        self.levels[0][index] = score;
        for level in &mut self.levels[1..] {
            index /= FAN_OUT;
            if score <= level[index] {
                break;
            }
            level[index] = score;
        }
    }

    /// Every index with a positive score.
    pub fn candidates(&self) -> impl Iterator<Item = usize> {
        (0..self.levels[0].len()).filter(|&index| self.score(index) > 0.0)
    }

    /// The index with the highest positive score.
    pub fn best(&mut self) -> Option<usize> {
        let top = self.levels.len() - 1;
        let (mut level, mut index) = (top, 0);
        while level > 0 {
            let children = self.levels[level - 1].iter().copied().enumerate().skip(index * FAN_OUT).take(FAN_OUT);
            let (child, score) = children.reduce(|best, child| if child.1 > best.1 { child } else { best })?;
            if score < self.levels[level][index] {
                self.levels[level][index] = score;
                (level, index) = ((level + 1).min(top), index / FAN_OUT);
            } else {
                (level, index) = (level - 1, child);
            }
        }
        Some(index).filter(|&index| self.score(index) > 0.0)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::Ranking;

    #[test]
    fn finds_what_a_scan_finds() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for count in [1, 2, 16, 17, 700] {
            let mut ranking = Ranking::new(count);
            for _ in 0..2000 {
                ranking.set(rng.random_range(0..count), rng.random_range(-1.0..1.0));
                let scanned = ranking.candidates().max_by(|&a, &b| ranking.score(a).total_cmp(&ranking.score(b)));
                assert_eq!(ranking.best(), scanned);
                scanned.filter(|_| rng.random_bool(0.3)).into_iter().for_each(|best| ranking.set(best, 0.0));
            }
        }
    }
}
