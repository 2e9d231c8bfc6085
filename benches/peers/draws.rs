//! Draws the seeded random jobs.

use crate::run::Program;

/// The options of `count` for one job, except for the width of its range.
pub struct Job {
    pub k: u32,
    d: u32,
    /// Whether the job takes every D up to `d`, or every D at all if `d` is 0.
    pub has_many_d: bool,
    /// ρ in thousandths. PARI/GP raises q to the denominator of ρ, so a finer ρ would slow it.
    pub rho: u32,
    /// The bit length of r at the start of the range.
    pub bits: u32,
    /// The range starts at `leading`·2^(`bits` − 10).
    leading: u32,
}

impl Job {
    /// Draws a job with ρ from 2 to 2 + 6/bits if `is_dense`, and otherwise from 1.2 to 1.95. The
    /// bit length of r, from 24 to 512, and D, up to 10^6, are uniform in their logarithms.
    pub fn draw(random: &mut SplitMix, is_dense: bool) -> Self {
        let bits = random.log_uniform(24.0, 513.0);
        let is_square_free = |d: &u32| (2..=d.isqrt()).all(|p| !d.is_multiple_of(p * p));
        let d = std::iter::repeat_with(|| random.log_uniform(1.0, 1e6)).find(is_square_free);
        let rho = match is_dense {
            true => random.uniform(2.0, 2.0 + 6.0 / f64::from(bits)),
            false => random.uniform(1.2, 1.95),
        };
        Self {
            k: random.uniform(3.0, 49.0) as u32,
            d: d.expect("the draws never end"),
            has_many_d: false,
            rho: (rho * 1e3) as u32,
            bits,
            leading: random.uniform(512.0, 1024.0) as u32,
        }
    }

    /// Draws a job with ρ from 1.05 to 1.7 and r of 16 to 40 bits, over every D or those up to a
    /// bound from 10 to 10^5.
    pub fn draw_many_d(random: &mut SplitMix, is_bounded: bool) -> Self {
        let bits = random.log_uniform(16.0, 41.0);
        // One r has about r^(1.5ρ − 1.5) triples, which must not be too many for PARI/GP.
        let most_rho = (1.0 + 12.0 / f64::from(bits)).min(1.7);
        Self {
            k: random.uniform(3.0, 25.0) as u32,
            d: if is_bounded { random.log_uniform(10.0, 1e5) } else { 0 },
            has_many_d: true,
            rho: (random.uniform(1.05, most_rho) * 20.0) as u32 * 50,
            bits,
            leading: random.uniform(512.0, 1024.0) as u32,
        }
    }

    /// Returns the two ends of the range, in a notation that cpinch and PARI/GP both read.
    fn ends(&self, width: u64) -> [String; 2] {
        let start = format!("{}*2^{}", self.leading, self.bits - 10);
        [start.clone(), format!("{start}+{width}")]
    }

    pub fn options(&self, width: u64) -> String {
        let (Self { k, d, .. }, [a, b]) = (self, self.ends(width));
        let d = match (self.has_many_d, d) {
            (true, 0) => "all".into(),
            (true, _) => format!("1..{d}"),
            (false, _) => d.to_string(),
        };
        format!("--k {k} --d {d} --rho {} --range {a}..{b}", f64::from(self.rho) / 1e3)
    }

    /// Returns the scripts of PARI/GP that suit the job, each with a line that prints its counts.
    pub fn peers(&self, width: u64) -> Vec<Program> {
        let (Self { k, d, rho, .. }, [a, b]) = (self, self.ends(width));
        let peer = |script, counts: String| {
            Program::gp(script, &format!(r#"print(strjoin({counts}, ","))"#))
        };
        if !self.has_many_d {
            return vec![peer(
                "baseline",
                format!("sweep({k}, [{d}], [{rho}/1000], {a}, {b})[1, 1]"),
            )];
        }
        let most = if *d == 0 { "oo".into() } else { d.to_string() };
        let mut peers =
            vec![peer("literal anyd", format!("allcounts({k}, {rho}/1000, {a}, {b}, {most})"))];
        if (1..=300).contains(d) {
            let sweep =
                format!("sweep({k}, select(issquarefree, [1..{d}]), [{rho}/1000], {a}, {b})");
            peers.push(peer("baseline", format!("vecsum({sweep}[, 1])")));
        }
        peers
    }
}

/// The SplitMix64 generator, with its state.
pub struct SplitMix(pub u64);

impl SplitMix {
    fn uniform(&mut self, from: f64, to: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        from + (to - from) * ((z ^ z >> 31) >> 11) as f64 / (1u64 << 53) as f64
    }

    fn log_uniform(&mut self, from: f64, to: f64) -> u32 {
        self.uniform(from.ln(), to.ln()).exp() as u32
    }
}
