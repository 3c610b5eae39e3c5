//! The scan of the multilevel search: the cheapest of many cuts at which to insert a piece, or to exchange tails.
//!
//! One pass prices eight cuts in single precision, with their routes' tardiness and overload. Every instruction set
//! does the same arithmetic in the same order and breaks ties alike, so all find the same cut.

use crate::Simd;
use std::ops::{Add, Range, Sub};

/// The cuts that one pass prices.
pub const WIDTH: usize = 8;
/// The most cuts of one scan, with their padding.
pub const MOST_CUTS: usize = 1 << 16;

/// What a scan prices at each cut: the deadheads alone, to the probe and from it, less the one that is there now.
pub const DETOUR: u8 = 0;
/// The cut's route with the probe between its head and its tail.
pub const INSERTION: u8 = 1;
/// Two routes: the cut's head with the probe's tail, and the probe's head with the cut's tail.
pub const EXCHANGE: u8 = 2;

/// The time and the load of part of a route. Those of a head count from the due time and from the capacity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Amounts {
    /// Driving and service.
    pub time: f32,
    /// Demand.
    pub load: f32,
}

/// What a route costs, by the [`Amounts`] that it ends with.
#[derive(Clone, Copy, Debug, Default)]
pub struct Prices {
    /// Per unit of time.
    pub time: f32,
    /// Per unit of time past the due time, squared.
    pub curvature: f32,
    /// Per unit of load over the capacity.
    pub overload: f32,
    /// Per unit of that, squared.
    pub load_curvature: f32,
}

/// The cuts of some routes, one route after another. Each array ends with [`WIDTH`] entries of padding.
#[derive(Clone, Debug, Default)]
pub struct Cuts {
    /// The place before each cut.
    pub left: Vec<u32>,
    /// The place after it.
    pub right: Vec<u32>,
    /// The deadhead between the two.
    pub link: Vec<f32>,
    /// The time of its route up to `left`.
    pub head_time: Vec<f32>,
    /// The load of that part.
    pub head_load: Vec<f32>,
    /// The time of its route from `right`.
    pub tail_time: Vec<f32>,
    /// The load of that part.
    pub tail_load: Vec<f32>,
    /// What its route costs now.
    pub cost: Vec<f32>,
}

/// What to join to each of a range of cuts.
#[derive(Clone, Debug)]
pub struct Probe<'a> {
    /// The cuts to price.
    pub cuts: Range<usize>,
    /// By place: the deadheads to the probe.
    pub inward: &'a [f32],
    /// By place: the deadheads from it.
    pub outward: &'a [f32],
    /// What follows the cut's head: the piece to insert, or another route's tail.
    pub tail: Amounts,
    /// In an exchange, what comes before the cut's tail.
    pub head: Amounts,
    /// What the rest of the move costs.
    pub offset: f32,
}

/// What is the same for all probes of a scan.
#[derive(Clone, Copy)]
pub struct Scan<'a> {
    /// A level that the processor lacks gives a scalar scan.
    pub simd: Simd,
    /// The cuts that the probes name.
    pub cuts: &'a Cuts,
    /// The prices of every route.
    pub prices: Prices,
    /// Cut `c` of probe `p` counts as cheaper by `temperature * noise[c + p]`. It is padded as the cuts are.
    pub noise: &'a [f32],
    /// See `noise`.
    pub temperature: f32,
}

/// The cut that costs least.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cheapest {
    /// The rise in cost, less its noise; infinite if there was no cut.
    pub rise: f32,
    /// The index of its probe.
    pub probe: usize,
    /// Its index among the cuts.
    pub cut: usize,
    /// How many passes the scan took.
    pub passes: usize,
}

/// By lane: the least rise, and `MOST_CUTS` times the index of its probe plus the first cut of its pass.
type Leaders = ([f32; WIDTH], [u32; WIDTH]);

impl Amounts {
    /// A deadhead.
    #[inline(always)]
    pub fn drive(time: f32) -> Self {
        Self { time, load: 0.0 }
    }
}

impl Add for Amounts {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { time: self.time + other.time, load: self.load + other.load }
    }
}

impl Sub for Amounts {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { time: self.time - other.time, load: self.load - other.load }
    }
}

impl Prices {
    /// Of a whole route.
    #[inline(always)]
    pub fn cost(&self, Amounts { time, load }: Amounts) -> f32 {
        let positive = |value: f32| if value > 0.0 { value } else { 0.0 };
        (self.time * time + self.curvature * positive(time) * positive(time))
            + (self.overload + self.load_curvature * positive(load)) * positive(load)
    }
}

impl Cuts {
    /// So many cuts, all zero.
    pub fn new(count: usize) -> Self {
        let (places, zeros) = (|| vec![0; count + WIDTH], || vec![0.0; count + WIDTH]);
        Self {
            left: places(),
            right: places(),
            link: zeros(),
            head_time: zeros(),
            head_load: zeros(),
            tail_time: zeros(),
            tail_load: zeros(),
            cost: zeros(),
        }
    }

    /// Copies some cuts to another index.
    pub fn copy_within(&mut self, cuts: Range<usize>, to: usize) {
        let Self { left, right, link, head_time, head_load, tail_time, tail_load, cost } = self;
        for values in [link, head_time, head_load, tail_time, tail_load, cost] {
            values.copy_within(cuts.clone(), to);
        }
        for places in [left, right] {
            places.copy_within(cuts.clone(), to);
        }
    }

    /// The length of the shortest array.
    #[inline(always)]
    fn padded_len(&self) -> usize {
        let Self { left, right, link, head_time, head_load, tail_time, tail_load, cost } = self;
        let values = [link, head_time, head_load, tail_time, tail_load, cost];
        values.iter().fold(left.len().min(right.len()), |len, values| len.min(values.len()))
    }
}

impl Scan<'_> {
    /// `KIND` is [`DETOUR`], [`INSERTION`] or [`EXCHANGE`].
    #[inline]
    pub fn cheapest<const KIND: u8>(&self, probes: &[Probe]) -> Cheapest {
        let (len, mut passes) = (self.cuts.padded_len().min(MOST_CUTS), 0);
        for (index, Probe { cuts, inward, outward, .. }) in probes.iter().enumerate() {
            assert!(cuts.end + WIDTH <= len && index + cuts.end + WIDTH <= self.noise.len());
            assert!([inward, outward].iter().all(|row| (1..=i32::MAX as usize).contains(&row.len())));
            passes += cuts.len().div_ceil(WIDTH);
        }
        let (rises, tags) = match self.simd {
            // SAFETY: the processor has AVX2, and the arrays are as long as was just asserted.
            #[cfg(target_arch = "x86_64")]
            Simd::Avx2 | Simd::Avx512 if is_x86_feature_detected!("avx2") => unsafe {
                self.scan_avx2::<KIND>(probes)
            },
            _ => self.scan::<KIND>(probes),
        };
        let (rise, tag) = (0..WIDTH).fold((f32::INFINITY, 0), |best, lane| {
            let own = (rises[lane], tags[lane] as usize + lane);
            std::hint::select_unpredictable(own.0 < best.0, own, best)
        });
        Cheapest { rise, probe: tag / MOST_CUTS, cut: tag % MOST_CUTS, passes }
    }

    /// Written lane by lane, so that the compiler can use whatever vectors every processor of the target has.
    fn scan<const KIND: u8>(&self, probes: &[Probe]) -> Leaders {
        fn pass<T>(values: &[T], first: usize) -> &[T; WIDTH] {
            values[first..].first_chunk().expect("the arrays are padded")
        }
        let (Self { cuts, prices, .. }, mut rises, mut tags) = (self, [f32::INFINITY; WIDTH], [0; WIDTH]);
        for (index, probe) in probes.iter().enumerate() {
            for first in probe.cuts.clone().step_by(WIDTH) {
                let look_up = |row: &[f32], places: &[u32]| {
                    pass(places, first)
                        .map(|place| row.get(place as usize).copied().unwrap_or(row[row.len() - 1]))
                };
                let (inward, outward) =
                    (look_up(probe.inward, &cuts.left), look_up(probe.outward, &cuts.right));
                let [link, head_time, head_load, tail_time, tail_load, cost] = [
                    &cuts.link,
                    &cuts.head_time,
                    &cuts.head_load,
                    &cuts.tail_time,
                    &cuts.tail_load,
                    &cuts.cost,
                ]
                .map(|values| pass(values, first));
                let noise = pass(self.noise, first + index);
                let (count, tag) = ((probe.cuts.end - first) as i32, (index * MOST_CUTS + first) as u32);
                for lane in 0..WIDTH {
                    let head =
                        Amounts { time: head_time[lane] + inward[lane], load: head_load[lane] } + probe.tail;
                    let tail = Amounts { time: tail_time[lane] + outward[lane], load: tail_load[lane] };
                    let rise = match KIND {
                        DETOUR => (inward[lane] + outward[lane]) - link[lane],
                        INSERTION => prices.cost(head + tail) - cost[lane],
                        _ => (prices.cost(head) + prices.cost(tail + probe.head)) - cost[lane],
                    };
                    let rise = rise + (probe.offset - self.temperature * noise[lane]);
                    let is_less = (rise < rises[lane]) & ((lane as i32) < count);
                    rises[lane] = if is_less { rise } else { rises[lane] };
                    tags[lane] = if is_less { tag } else { tags[lane] };
                }
            }
        }
        (rises, tags)
    }

    /// # Safety
    /// The lengths must be as [`cheapest`](Self::cheapest) asserts.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    unsafe fn scan_avx2<const KIND: u8>(&self, probes: &[Probe]) -> Leaders {
        use bytemuck::cast;
        use std::arch::x86_64::*;
        let Self { cuts, prices, .. } = self;
        let (all, add, sub, mul) = (_mm256_set1_ps, _mm256_add_ps, _mm256_sub_ps, _mm256_mul_ps);
        let plus =
            |[time, load]: [__m256; 2], more: Amounts| [add(time, all(more.time)), add(load, all(more.load))];
        let price = |[time, load]: [__m256; 2]| {
            let (late, over) = (_mm256_max_ps(time, all(0.0)), _mm256_max_ps(load, all(0.0)));
            let by_time = add(mul(all(prices.time), time), mul(mul(all(prices.curvature), late), late));
            add(by_time, mul(add(all(prices.overload), mul(all(prices.load_curvature), over)), over))
        };
        let (mut rises, mut tags) = (all(f32::INFINITY), _mm256_setzero_ps());
        for (index, probe) in probes.iter().enumerate() {
            let mut first = probe.cuts.start;
            while first < probe.cuts.end {
                // SAFETY: the arrays are padded.
                let load = |values: &[f32]| unsafe { _mm256_loadu_ps(values.as_ptr().add(first)) };
                // SAFETY: so are the places, and no index is above `last`.
                let look_up = |row: &[f32], places: &[u32]| unsafe {
                    let places = _mm256_loadu_si256(places.as_ptr().add(first).cast());
                    let last = _mm256_set1_epi32(row.len() as i32 - 1);
                    _mm256_i32gather_ps::<4>(row.as_ptr(), _mm256_min_epu32(places, last))
                };
                let (inward, outward) =
                    (look_up(probe.inward, &cuts.left), look_up(probe.outward, &cuts.right));
                let head = plus([add(load(&cuts.head_time), inward), load(&cuts.head_load)], probe.tail);
                let tail = [add(load(&cuts.tail_time), outward), load(&cuts.tail_load)];
                let rise = match KIND {
                    DETOUR => sub(add(inward, outward), load(&cuts.link)),
                    INSERTION => sub(price([add(head[0], tail[0]), add(head[1], tail[1])]), load(&cuts.cost)),
                    _ => sub(add(price(head), price(plus(tail, probe.head))), load(&cuts.cost)),
                };
                let noise = mul(all(self.temperature), load(&self.noise[index..]));
                let rise = add(rise, sub(all(probe.offset), noise));
                let count = _mm256_set1_epi32((probe.cuts.end - first) as i32);
                let is_cut = _mm256_cmpgt_epi32(count, cast([0, 1, 2, 3, 4, 5, 6, 7]));
                let rise = _mm256_blendv_ps(all(f32::INFINITY), rise, cast(is_cut));
                let tag = cast(_mm256_set1_epi32((index * MOST_CUTS + first) as i32));
                tags = _mm256_blendv_ps(tags, tag, _mm256_cmp_ps::<_CMP_LT_OQ>(rise, rises));
                rises = _mm256_min_ps(rise, rises);
                first += WIDTH;
            }
        }
        (cast(rises), cast(tags))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    /// Small whole numbers, so that every sum is exact and many cuts tie.
    fn finds_the_cheapest_cut<const KIND: u8>(random: &mut Random) {
        let count = 1 + random.below(40);
        let mut numbers = |least: f32| (0..60).map(|_| least + random.below(9) as f32).collect::<Vec<_>>();
        let [left, right] = [(); 2].map(|()| numbers(0.0).iter().map(|&place| place as u32).collect());
        let [link, tail_time, tail_load, cost, inward, outward, noise, own] = [0.0; 8].map(&mut numbers);
        let [head_time, head_load] = [-12.0; 2].map(&mut numbers);
        let cuts = &Cuts { left, right, link, head_time, head_load, tail_time, tail_load, cost };
        let probe = |own: &[f32]| Probe {
            cuts: random.below(count)..random.below(count + 1),
            inward: &inward,
            outward: &outward,
            tail: Amounts { time: own[0], load: own[1] },
            head: Amounts { time: -own[2], load: -own[3] },
            offset: own[4],
        };
        let probes: Vec<Probe> = own.chunks(5).take(3).map(probe).collect();
        let route = |time: f32, load: f32| {
            0.25 * time + 0.5 * time.max(0.0).powi(2) + 3.0 * load.max(0.0) + 2.0 * load.max(0.0).powi(2)
        };
        let rise = |index: usize, cut: usize| {
            let Probe { head, tail, offset, .. } = probes[index];
            let (to, from) = (inward[cuts.left[cut] as usize], outward[cuts.right[cut] as usize]);
            let first = [cuts.head_time[cut] + to + tail.time, cuts.head_load[cut] + tail.load];
            let second = [from + cuts.tail_time[cut], cuts.tail_load[cut]];
            let exchanged = route(first[0], first[1]) + route(head.time + second[0], head.load + second[1]);
            let rise = match KIND {
                DETOUR => to + from - cuts.link[cut],
                INSERTION => route(first[0] + second[0], first[1] + second[1]) - cuts.cost[cut],
                _ => exchanged - cuts.cost[cut],
            };
            rise + offset - 2.0 * noise[cut + index]
        };
        let all = (0..3).flat_map(|index| probes[index].cuts.clone().map(move |cut| rise(index, cut)));
        let prices = Prices { time: 0.25, curvature: 0.5, overload: 3.0, load_curvature: 2.0 };
        let [scalar, vector] = [Simd::Scalar, Simd::Avx2].map(|simd| {
            Scan { simd, cuts, prices, noise: &noise, temperature: 2.0 }.cheapest::<KIND>(&probes)
        });
        assert_eq!(scalar.rise, all.fold(f32::INFINITY, f32::min));
        assert!(scalar.rise.is_infinite() || rise(scalar.probe, scalar.cut) == scalar.rise);
        assert_eq!(vector, scalar);
    }

    #[test]
    fn every_level_finds_the_cheapest_cut() {
        let random = &mut Random::new(0);
        for _ in 0..300 {
            finds_the_cheapest_cut::<DETOUR>(random);
            finds_the_cheapest_cut::<INSERTION>(random);
            finds_the_cheapest_cut::<EXCHANGE>(random);
        }
    }
}
