//! The few operations that a scan needs, on one or more times at once.

/// The most lanes of any instruction set.
pub const MAX_WIDTH: usize = 8;

/// An instruction set. Holding a value proves that the processor has it.
///
/// Every operation rounds as its scalar counterpart does, and none is fused. No operand is ever NaN.
pub trait Lanes: Copy {
    const WIDTH: usize;
    type Vector: Copy;
    type Mask: Copy;

    /// # Safety
    /// `WIDTH` values must be readable at `source`.
    unsafe fn load(self, source: *const f64) -> Self::Vector;
    fn splat(self, value: f64) -> Self::Vector;
    /// The lanes, and then zeros.
    fn unpack(self, vector: Self::Vector) -> [f64; MAX_WIDTH];

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn less(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;
    fn at_most(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;
    fn and(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn select(self, mask: Self::Mask, set: Self::Vector, clear: Self::Vector) -> Self::Vector;
    /// One bit per lane, from the lowest.
    fn bits(self, mask: Self::Mask) -> u8;
    fn mask(self, bits: u8) -> Self::Mask;
}

/// One pair at a time, on any processor.
#[derive(Clone, Copy)]
pub struct Scalar;

/// Methods of [`Lanes`] that are one expression each. They must be inlined to inherit a scan's target features.
macro_rules! operations {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) -> $result:ty = $body:expr;)*) => {
        $(
            #[inline(always)]
            fn $name(self, $($argument: $kind),*) -> $result {
                $body
            }
        )*
    };
}

impl Lanes for Scalar {
    const WIDTH: usize = 1;
    type Vector = f64;
    type Mask = bool;

    #[inline(always)]
    unsafe fn load(self, source: *const f64) -> f64 {
        // SAFETY: the caller vouches for one value.
        unsafe { *source }
    }

    operations! {
        fn splat(value: f64) -> f64 = value;
        fn unpack(vector: f64) -> [f64; MAX_WIDTH] = [vector, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        fn add(a: f64, b: f64) -> f64 = a + b;
        fn sub(a: f64, b: f64) -> f64 = a - b;
        fn mul(a: f64, b: f64) -> f64 = a * b;
        // One instruction, where `f64::max` spends several on NaN.
        fn max(a: f64, b: f64) -> f64 = if a > b { a } else { b };
        fn min(a: f64, b: f64) -> f64 = if a < b { a } else { b };
        fn less(a: f64, b: f64) -> bool = a < b;
        fn at_most(a: f64, b: f64) -> bool = a <= b;
        fn and(a: bool, b: bool) -> bool = a && b;
        fn select(mask: bool, set: f64, clear: f64) -> f64 = if mask { set } else { clear };
        fn bits(mask: bool) -> u8 = u8::from(mask);
        fn mask(bits: u8) -> bool = bits != 0;
    }
}

/// Defines an instruction set from its features, its types, and the intrinsics behind each operation. The
/// caller names its architecture's test for a feature `is_detected`.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! instruction_set {
    (
        $set:ident needs $($feature:tt),+; $width:literal lanes of $vector:ty, $mask:ty; load = $load:ident; store = $store:ident;
        $(fn $name:ident($($argument:ident: $kind:ty),*) -> $result:ty = $body:expr;)*
    ) => {
        #[derive(Clone, Copy)]
        pub struct $set(());

        impl $set {
            pub fn detect() -> Option<Self> {
                ($(is_detected!($feature))&&+).then_some(Self(()))
            }

            $(#[target_feature(enable = $feature)])+
            pub fn scan<const WITHIN: bool>(
                self,
                board: &Board,
                rows: Range<usize>,
                columns: Range<usize>,
                best: &mut [Option<Swap>],
            ) {
                scan::scan::<_, WITHIN>(self, board, rows, columns, best);
            }

            $(#[target_feature(enable = $feature)])+
            pub fn screen<const WITHIN: bool>(self, board: &Board, slots: [Range<usize>; 2]) -> Option<Swap> {
                screen::best_swap::<_, WITHIN>(self, board, slots)
            }
        }

        impl Lanes for $set {
            const WIDTH: usize = $width;
            type Vector = $vector;
            type Mask = $mask;

            #[inline(always)]
            unsafe fn load(self, source: *const f64) -> $vector {
                // SAFETY: `self` proves the features, and the caller vouches for the memory.
                unsafe { $load(source) }
            }

            #[inline(always)]
            fn unpack(self, vector: $vector) -> [f64; MAX_WIDTH] {
                let mut lanes = [0.0; MAX_WIDTH];
                // SAFETY: `self` proves the features, and no vector is wider than the array.
                unsafe { $store(lanes.as_mut_ptr(), vector) };
                lanes
            }

            $(
                #[inline(always)]
                fn $name(self, $($argument: $kind),*) -> $result {
                    // SAFETY: `self` proves the features, and these intrinsics touch no memory.
                    unsafe { $body }
                }
            )*
        }
    };
}
