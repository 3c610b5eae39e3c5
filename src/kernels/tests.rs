use super::{Board, Scanner, Segment, Swap, plain, resolve};
use crate::paths::{Problem, Sequences};
use crate::random::Random;
use crate::routes::Route;
use crate::testing::Shape;
use crate::{ErrorKind, Simd, Variant};

const VECTOR_LEVELS: [Simd; 3] = [Simd::Avx2, Simd::Avx512, Simd::Neon];

/// The best swap of every two segments, scanned from both sides.
fn table(simd: Simd, board: &Board) -> Vec<Vec<Option<Swap>>> {
    let (scanner, count) = (Scanner::new(simd), board.segment_count());
    let row = |segment| {
        let mut best = vec![None; count];
        scanner.between(board, segment, 0..segment, &mut best);
        scanner.within(board, segment, &mut best);
        scanner.between(board, segment, segment + 1..count, &mut best);
        best
    };
    (0..count).map(row).collect()
}

/// Checks that screening finds what pricing every pair does, in short segments too.
fn verify_screen(simd: Simd, board: &Board, segments: [usize; 2]) {
    let (scanner, mut priced) = (Scanner::new(simd), vec![None; board.segment_count()]);
    let [rows, columns] = segments.map(|segment| board.slots(segment..segment + 1));
    let screened = if rows == columns {
        scanner.price_all::<true>(board, rows.clone(), columns.clone(), &mut priced);
        scanner.screen::<true>(board, [rows, columns])
    } else {
        scanner.price_all::<false>(board, rows.clone(), columns.clone(), &mut priced);
        scanner.screen::<false>(board, [rows, columns])
    };
    assert_eq!(screened, priced[segments[1]], "{simd}");
}

/// Some of the tasks, in any order and direction, within the capacities.
fn scatter(problem: &Problem, random: &mut Random) -> Sequences {
    let mut sequences: Sequences = vec![Vec::new(); problem.vehicles.len()];
    for task in problem.tasks() {
        let vehicle = random.below(sequences.len());
        sequences[vehicle].push(random.pick(&problem.visits(task).collect::<Vec<_>>()));
        if !plain::walk(problem, &sequences, &[vehicle]).1 {
            sequences[vehicle].pop();
        }
    }
    let ordered = random.chance(0.5);
    for visits in &mut sequences {
        random.shuffle(visits);
        visits.sort_by_key(|&visit| if ordered { problem.level(visit.task()) } else { 0 });
    }
    sequences
}

/// Whole routes, or a random window of each.
fn windows(sequences: &Sequences, random: &mut Random) -> Vec<Segment> {
    let whole = random.chance(0.5);
    let busy = sequences.iter().enumerate().filter(|(_, visits)| !visits.is_empty());
    busy.map(|(vehicle, visits)| {
        let [a, b] = [(); 2].map(|()| 1 + random.below(visits.len()));
        Segment { vehicle, positions: if whole { 1..visits.len() + 1 } else { a.min(b)..a.max(b) + 1 } }
    })
    .collect()
}

/// Checks that a swap gains what the plain twin's best does, and that making it has the predicted effect.
fn verify(
    problem: &Problem,
    board: &Board,
    sequences: &Sequences,
    segments: [usize; 2],
    found: Option<Swap>,
) {
    let mut sequences = sequences.clone();
    let expected = plain::best_swap(problem, board, &mut sequences, segments);
    assert_eq!(found.map(|swap| swap.level()), expected.map(|swap| swap.level()));
    let Some((found, expected)) = found.zip(expected) else { return };
    let spots = found.slots().map(|slot| board.spot(slot));
    let vehicles = spots.map(|spot| spot.vehicle);
    let (old, _) = plain::walk(problem, &sequences, &vehicles);
    plain::exchange(&mut sequences, spots);
    let (new, fits) = plain::walk(problem, &sequences, &vehicles);
    assert!(fits);
    assert!((0..found.level()).all(|level| (old[level] - new[level]).abs() < 1e-6));
    assert!((found.gain() - (old[found.level()] - new[found.level()])).abs() < 1e-9);
    assert!((found.gain() - expected.gain()).abs() < 1e-9);
}

#[test]
fn every_instruction_set_finds_the_plain_twins_best_swaps_to_the_same_bits() {
    let mut swaps_by_level = [0; 4];
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let shape =
            Shape { tasks: 1 + random.below(45), vehicles: 1 + random.below(5), ..Shape::mixed(seed) };
        // Now and then, routes that are longer than a tile.
        let shape = if seed % 60 == 0 { Shape { tasks: 170, vehicles: 2, ..shape } } else { shape };
        let instance = shape.instance(seed);
        let problem = Problem::plain(&instance, Variant::U).unwrap();
        let mut sequences = scatter(&problem, &mut random);
        let mut board = Board::new(problem.levels());
        let segments = windows(&sequences, &mut random);
        assert!(board.lay(&problem, &Route::all(&problem, &sequences), segments.into_iter(), &mut || true));
        for _ in 0..12 {
            let found = table(Simd::Scalar, &board);
            for simd in VECTOR_LEVELS.into_iter().filter(|&simd| resolve(simd).is_ok()) {
                assert_eq!(found, table(simd, &board), "seed {seed}, {simd}");
            }
            for (a, b) in (0..found.len()).flat_map(|b| (0..=b).map(move |a| (a, b))) {
                assert_eq!(found[a][b], found[b][a], "seed {seed}");
                verify_screen(Simd::Scalar, &board, [a, b]);
                verify_screen(Simd::Auto, &board, [b, a]);
                verify(&problem, &board, &sequences, [a, b], found[a][b]);
            }
            let Some(swap) = found.into_iter().flatten().flatten().max() else {
                break;
            };
            swaps_by_level[swap.level()] += 1;
            plain::exchange(&mut sequences, swap.slots().map(|slot| board.spot(slot)));
            board.follow(&problem, &Route::all(&problem, &sequences), swap.slots());
        }
    }
    assert!(swaps_by_level.iter().all(|&swaps| swaps > 0), "{swaps_by_level:?}");
}

#[test]
fn a_level_resolves_to_itself_or_is_refused_by_name() {
    assert_eq!(resolve(Simd::Scalar), Ok(Simd::Scalar));
    assert_ne!(resolve(Simd::Auto).unwrap(), Simd::Auto);
    assert_eq!(resolve(Simd::Auto) == Ok(Simd::Neon), cfg!(target_arch = "aarch64"));
    for wanted in VECTOR_LEVELS {
        match resolve(wanted) {
            Ok(found) => assert_eq!(found, wanted),
            Err(error) => assert!(
                error.kind() == ErrorKind::Unsupported && error.to_string().contains(&wanted.to_string())
            ),
        }
    }
}
