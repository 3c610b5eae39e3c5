//! Every operation against a plain twin, and every backward pass against finite differences.

use super::lanes::{dispatch, exp};
use super::*;
use crate::random::Random;

pub fn noise(len: usize, random: &mut Random) -> Vec<f32> {
    (0..len).map(|_| 2.0 * random.unit() as f32 - 1.0).collect()
}

fn dot(a: &[f32], b: &[f32]) -> f64 {
    a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
}

/// Compares the gradient of `output(x) . weights` with central differences, element by element.
#[track_caller]
fn assert_gradient(x: &[f32], gradient: &[f32], weights: &[f32], output: impl Fn(&[f32]) -> Vec<f32>) {
    const STEP: f32 = 4e-3;
    assert!(x.len() == gradient.len() && gradient.iter().any(|slope| slope.abs() > 0.05));
    for index in 0..x.len() {
        let [above, below] = [STEP, -STEP].map(|step| {
            let mut x = x.to_vec();
            x[index] += step;
            dot(&output(&x), weights)
        });
        let (measured, stated) = ((above - below) / f64::from(2.0 * STEP), f64::from(gradient[index]));
        assert!(
            (measured - stated).abs() < 5e-4 * (1.0 + stated.abs()),
            "at {index}: {stated}, not {measured}"
        );
    }
}

#[test]
fn both_products_equal_the_plain_one_and_write_nothing_else() {
    let random = &mut Random::new(1);
    for _ in 0..300 {
        let [rows, inner, columns] = [20, 40, 70].map(|most| 1 + random.below(most));
        let [(a, a_steps), (b, b_steps)] = [[rows, inner], [inner, columns]].map(|[rows, columns]| {
            let gap = random.below(3);
            let steps = if random.chance(0.5) { [columns + gap, 1] } else { [1, rows + gap] };
            (noise((rows - 1) * steps[0] + (columns - 1) * steps[1] + 1, random), steps)
        });
        let a_view = View { data: &a, shape: [rows, inner], strides: a_steps };
        let b_view = View { data: &b, shape: [inner, columns], strides: b_steps };
        let (stride, write) = (columns + random.below(3), random.pick(&[Write::Add, Write::Replace]));
        let before = noise((rows + 1) * stride, random);
        let mut expected = before.clone();
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let term = |at| a[row * a_steps[0] + at * a_steps[1]] * b[at * b_steps[0] + column * b_steps[1]];
            let cell = &mut expected[row * stride + column];
            *cell = (0..inner).map(term).sum::<f32>() + if write == Write::Add { *cell } else { 0.0 };
        }
        for product in [multiply, multiply_packed] {
            let mut output = before.clone();
            product(a_view, b_view, write, &mut output, stride);
            assert!(output.iter().zip(&expected).all(|(found, expected)| (found - expected).abs() < 1e-5));
        }
    }
}

#[test]
#[should_panic(expected = "fits")]
fn a_product_never_writes_past_its_output() {
    multiply(View::new(&[1.0; 6], 2), View::new(&[1.0; 4], 2), Write::Replace, &mut [0.0; 5], 2);
}

#[test]
fn exp_is_close_to_the_exact_one() {
    for x in (0..3000).map(|step| -0.01 * step as f32) {
        assert!((f64::from(exp(x)) / f64::from(x).exp() - 1.0).abs() < 2e-6, "{x}");
    }
    assert_eq!([exp(0.0), exp(-100.0), exp(f32::MIN), exp(f32::NEG_INFINITY)], [1.0, 0.0, 0.0, 0.0]);
}

#[test]
fn linear_has_the_right_gradients() {
    let (random, mut layout) = (&mut Random::new(2), Layout::default());
    let linear = Linear::new(&mut layout, "linear", 5, 3);
    let [parameters, x, dy] = [layout.size(), 4 * 5, 4 * 3].map(|len| noise(len, random));
    let output = |parameters: &[f32], x: &[f32]| {
        let mut y = Vec::new();
        linear.forward(parameters, x, &mut y);
        y
    };
    let (mut dx, mut gradient) = (vec![0.0; x.len()], vec![0.0; layout.size()]);
    linear.backward(&parameters, &x, &dy, &mut dx, &mut gradient);
    assert_gradient(&x, &dx, &dy, |x| output(&parameters, x));
    assert_gradient(&parameters, &gradient, &dy, |parameters| output(parameters, &x));
}

#[test]
fn relu_has_the_right_gradient() {
    let random = &mut Random::new(3);
    let x: Vec<f32> = noise(40, random).into_iter().filter(|x| x.abs() > 0.01).collect();
    let output = |x: &[f32]| {
        let mut y = x.to_vec();
        relu(&mut y);
        y
    };
    let dy = noise(x.len(), random);
    let mut dx = dy.clone();
    relu_backward(&output(&x), &mut dx);
    assert_gradient(&x, &dx, &dy, output);
}

fn normalised(norm: &BatchNorm, parameters: &[f32], x: &[f32]) -> Vec<f32> {
    let mut y = Vec::new();
    norm.forward(parameters, x, &mut y);
    y
}

#[test]
fn batch_norm_has_the_right_gradients_and_none_for_its_statistics() {
    let (random, mut layout) = (&mut Random::new(4), Layout::default());
    let norm = BatchNorm::new(&mut layout, "norm", 3);
    let [learned, x, dy] = [6, 15, 15].map(|len| noise(len, random));
    let with_statistics = |learned: &[f32]| [learned, &[0.3, -0.2, 0.1, 0.5, 2.0, 1.3]].concat();
    let (parameters, mut dx, mut gradient) = (with_statistics(&learned), dy.clone(), vec![0.0; 12]);
    norm.backward(&parameters, &x, &mut dx, &mut gradient);
    assert_gradient(&x, &dx, &dy, |x| normalised(&norm, &parameters, x));
    assert_gradient(&learned, &gradient[..6], &dy, |learned| {
        normalised(&norm, &with_statistics(learned), &x)
    });
    assert_eq!(gradient[6..], [0.0; 6]);
}

#[test]
fn running_statistics_come_to_normalise_the_batches() {
    let (random, mut layout) = (&mut Random::new(5), Layout::default());
    let norm = BatchNorm::new(&mut layout, "norm", 1);
    let mut parameters = layout.initial_values(random);
    let x: Vec<f32> = noise(50, random).iter().map(|x| 7.0 + 3.0 * x).collect();
    let batch = Moments::of(&x[..20], 1).merged(&Moments::of(&x[20..], 1));
    (0..1000).for_each(|_| norm.track(&mut parameters, &batch));
    let y = normalised(&norm, &parameters, &x);
    assert!(dot(&y, &[1.0; 50]).abs() < 0.01 && (dot(&y, &y) - 50.0).abs() < 0.01);
}

#[test]
fn softmax_masks_its_padding_and_has_the_right_gradient() {
    let random = &mut Random::new(6);
    for live in [2, 3, 15, 16, 17, 33] {
        let [mut logits, dy] = [(); 2].map(|()| noise(padded(live), random));
        logits[0] += 2.0;
        logits[live..].fill(50.0);
        let output = |logits: &[f32]| {
            let mut row = logits.to_vec();
            dispatch(|| masked_softmax(&mut row, live));
            row
        };
        let (mut shares, total) =
            (logits.clone(), logits[..live].iter().map(|logit| logit.exp()).sum::<f32>());
        assert!((masked_softmax(&mut shares, live) - total.ln()).abs() < 1e-5);
        assert_eq!(shares, output(&logits), "every instruction set gives the same bits");
        assert!((0..live).all(|at| (shares[at] - logits[at].exp() / total).abs() < 1e-6));
        assert!(shares[live..].iter().all(|&share| share == 0.0));
        let dy: Vec<f32> = dy.iter().map(|slope| 4.0 * slope).collect();
        let mut dx = dy.clone();
        softmax_backward(&shares, &mut dx);
        assert_gradient(&logits, &dx, &dy, output);
    }
}

#[test]
fn attention_has_the_right_gradient() {
    let (random, attention) = (&mut Random::new(7), Attention { width: 6, heads: 2 });
    for tokens in [3, 17] {
        let [qkv, modulation, dy] = [18, padded(tokens), 6].map(|columns| noise(tokens * columns, random));
        let output = |qkv: &[f32]| {
            let (mut tape, mut y) = (AttentionTape::default(), Vec::new());
            attention.forward(qkv, &modulation, &mut tape, &mut y, &mut || true).unwrap();
            (y, tape)
        };
        let mut d_qkv = Vec::new();
        attention.backward(&qkv, &modulation, &output(&qkv).1, &dy, &mut Vec::new(), &mut d_qkv);
        assert_gradient(&qkv, &d_qkv, &dy, |qkv| output(qkv).0);
    }
}
