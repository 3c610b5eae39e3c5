//! The scan of ruin and recreate: the cheapest place for a task among all the cuts of many routes.
//!
//! Cuts are laid out in blocks of eight, and times are single precision, so that one pass prices eight cuts in
//! both of the task's directions. The caller prices the winner exactly. Every instruction set adds in the same
//! order and breaks ties alike, so all find the same cut.

use crate::Simd;

/// The cuts in a block.
pub const WIDTH: usize = 8;

/// Eight cuts of one route.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(32))]
pub struct Cuts {
    /// The place before each cut.
    pub left: [u32; WIDTH],
    /// The place after it.
    pub right: [u32; WIDTH],
    /// The deadhead between them; minus infinity in a lane that holds no cut.
    pub link: [f32; WIDTH],
}

impl Cuts {
    /// A block with no cut.
    pub const EMPTY: Self = Self { left: [0; WIDTH], right: [0; WIDTH], link: [f32::NEG_INFINITY; WIDTH] };
}

/// A task in one direction.
#[derive(Clone, Copy)]
pub struct Direction<'a> {
    /// By place: the deadheads to the task. All rows of one scan are equally long, and not empty.
    pub inward: &'a [f32],
    /// By place: the deadheads from it.
    pub outward: &'a [f32],
    /// Its service time.
    pub service: f32,
}

/// A block to scan.
#[derive(Clone, Copy)]
pub struct Candidate {
    /// The index of its route.
    pub route: u32,
    /// Its index within that route.
    pub block: u32,
    /// What the task's load costs on that route, as a time.
    pub surcharge: f32,
}

/// The cut with the least delay and surcharge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cheapest {
    /// The sum of the two.
    pub cost: f32,
    /// The index of its block among the candidates.
    pub candidate: usize,
    /// Its index within that block.
    pub lane: usize,
    /// The index of the direction to serve the task in.
    pub direction: usize,
}

/// Each lane's least cost, and twice the index of its candidate plus that of its direction.
type Leaders = ([f32; WIDTH], [u32; WIDTH]);

/// `routes` holds the blocks of each route. `blinks` has a row for each candidate, which is added to its costs: 0, or infinity to pass a cut over.
/// `simd` must be a level that the processor has, or the scan is scalar.
pub fn cheapest<const DIRECTIONS: usize>(
    simd: Simd,
    directions: &[Direction; DIRECTIONS],
    routes: &[Vec<Cuts>],
    candidates: &[Candidate],
    blinks: &[[f32; WIDTH]],
) -> Option<Cheapest> {
    let places = directions[0].inward.len();
    assert!(
        places > 0 && directions.iter().all(|own| own.inward.len() == places && own.outward.len() == places)
    );
    let (costs, tags) = match simd {
        // SAFETY: the processor has AVX2, and the rows are as long as was just asserted.
        #[cfg(target_arch = "x86_64")]
        Simd::Avx2 | Simd::Avx512 if is_x86_feature_detected!("avx2") => unsafe {
            scan_avx2(directions, routes, candidates, blinks)
        },
        _ => scan(directions, routes, candidates, blinks),
    };
    let lane = (1..WIDTH)
        .fold(0, |best, lane| std::hint::select_unpredictable(costs[lane] < costs[best], lane, best));
    let (cost, tag) = (costs[lane], tags[lane] as usize);
    cost.is_finite().then_some(Cheapest { cost, candidate: tag / 2, lane, direction: tag % 2 })
}

fn scan<const DIRECTIONS: usize>(
    directions: &[Direction; DIRECTIONS],
    routes: &[Vec<Cuts>],
    candidates: &[Candidate],
    blinks: &[[f32; WIDTH]],
) -> Leaders {
    let (mut costs, mut tags) = ([f32::INFINITY; WIDTH], [0; WIDTH]);
    for (index, (&Candidate { route, block, surcharge }, blink)) in candidates.iter().zip(blinks).enumerate()
    {
        let cuts = &routes[route as usize][block as usize];
        for (number, Direction { inward, outward, service }) in directions.iter().enumerate() {
            let last = inward.len().min(outward.len()) - 1;
            for lane in 0..WIDTH {
                let drive =
                    inward[last.min(cuts.left[lane] as usize)] + outward[last.min(cuts.right[lane] as usize)];
                let cost = (drive + service) + ((surcharge - cuts.link[lane]) + blink[lane]);
                let is_less = cost < costs[lane];
                costs[lane] = if is_less { cost } else { costs[lane] };
                tags[lane] = if is_less { (2 * index + number) as u32 } else { tags[lane] };
            }
        }
    }
    (costs, tags)
}

/// # Safety
/// The rows of `directions` must be equally long, and not empty.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
unsafe fn scan_avx2<const DIRECTIONS: usize>(
    directions: &[Direction; DIRECTIONS],
    routes: &[Vec<Cuts>],
    candidates: &[Candidate],
    blinks: &[[f32; WIDTH]],
) -> Leaders {
    use bytemuck::cast;
    use std::arch::x86_64::*;
    let last = _mm256_set1_epi32((directions[0].inward.len() - 1).min(i32::MAX as usize) as i32);
    let (mut costs, mut tags) = (_mm256_set1_ps(f32::INFINITY), _mm256_setzero_ps());
    for (index, (&Candidate { route, block, surcharge }, &blink)) in candidates.iter().zip(blinks).enumerate()
    {
        let cuts = &routes[route as usize][block as usize];
        let (left, right) =
            (_mm256_min_epu32(cast(cuts.left), last), _mm256_min_epu32(cast(cuts.right), last));
        let rest = _mm256_add_ps(_mm256_sub_ps(_mm256_set1_ps(surcharge), cast(cuts.link)), cast(blink));
        for (number, Direction { inward, outward, service }) in directions.iter().enumerate() {
            // SAFETY: no index is above `last`.
            let drive = unsafe {
                _mm256_add_ps(
                    _mm256_i32gather_ps::<4>(inward.as_ptr(), left),
                    _mm256_i32gather_ps::<4>(outward.as_ptr(), right),
                )
            };
            let cost = _mm256_add_ps(_mm256_add_ps(drive, _mm256_set1_ps(*service)), rest);
            let tag = _mm256_castsi256_ps(_mm256_set1_epi32((2 * index + number) as i32));
            tags = _mm256_blendv_ps(tags, tag, _mm256_cmp_ps::<_CMP_LT_OQ>(cost, costs));
            costs = _mm256_min_ps(cost, costs);
        }
    }
    (cast(costs), cast(tags))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn every_level_finds_the_cheapest_cut() {
        let mut random = Random::new(0);
        for count in (0..300).map(|round| round % 20) {
            // Few distinct times, so that many cuts tie.
            let rows: [Vec<f32>; 4] =
                std::array::from_fn(|_| (0..30).map(|_| random.below(9) as f32).collect());
            let directions = [0, 1].map(|own| Direction {
                inward: &rows[own],
                outward: &rows[2 + own],
                service: own as f32,
            });
            let mut blocks = vec![Cuts::EMPTY; count];
            for cuts in &mut blocks {
                for lane in 0..1 + random.below(WIDTH) {
                    (cuts.left[lane], cuts.right[lane]) = (random.below(30) as u32, random.below(30) as u32);
                    cuts.link[lane] = random.below(9) as f32;
                }
            }
            let routes = [blocks];
            let candidates: Vec<_> = (0..count as u32)
                .map(|block| Candidate { route: 0, block, surcharge: random.below(3) as f32 })
                .collect();
            let blinks: Vec<_> = (0..count)
                .map(|_| [(); WIDTH].map(|()| if random.chance(0.2) { f32::INFINITY } else { 0.0 }))
                .collect();
            let cost = |candidate: usize, lane: usize, direction: usize| {
                let (cuts, surcharge, own) =
                    (routes[0][candidate], candidates[candidate].surcharge, directions[direction]);
                let drive = own.inward[cuts.left[lane] as usize] + own.outward[cuts.right[lane] as usize];
                drive + own.service - cuts.link[lane] + surcharge + blinks[candidate][lane]
            };
            let least = (0..count * WIDTH * 2)
                .map(|at| cost(at / 2 / WIDTH, at / 2 % WIDTH, at % 2))
                .fold(f32::INFINITY, f32::min);
            let scalar = cheapest(Simd::Scalar, &directions, &routes, &candidates, &blinks);
            assert_eq!(
                scalar.map_or(f32::INFINITY, |found| cost(found.candidate, found.lane, found.direction)),
                least
            );
            assert_eq!(cheapest(Simd::Avx2, &directions, &routes, &candidates, &blinks), scalar);
        }
    }
}
