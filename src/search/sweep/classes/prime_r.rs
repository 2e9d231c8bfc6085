//! Steps 2 and 3 for prime r, one D at a time.
//!
//! For each D, every small root of unity g gets w = 1/(2√−D) from `gauss_sum` or `inverse_roots`.
//! Then `class_filter` keeps the roots for which y = (g − 1)·w may fit the ellipse. All of that
//! works on vectors. Only the few survivors are converted to integers, one by one, to become
//! classes.

use std::marker::PhantomData;
use std::ops;

use super::class::{Class, Origin};
use super::class::{Finder, RootsOfUnity};
use super::class_filter::{ClassFilter, InverseRootSource, Survivors};
use super::gauss_sum::{self, GaussSums};
use super::inverse_roots::InverseRoots;
use super::loaded_roots::{LoadedRoots, RootLoader};
use super::preparation::{PreparedRun, Preparer};
use crate::arith::integer::Int;
use crate::arith::lanes::{OnResidues, ResidueVector};
use crate::arith::primes::candidates::Candidates;
use crate::params::{Range, Rho};
use crate::search::sweep::parity::{ByParity, Parity};
use crate::search::sweep::roots::{Sign, Walk};
use crate::search::sweep::{Sweep, buffer_pool::Loan, filter::Filter};

/// A finder for q ≤ r^`rho`, with the fastest residue type that holds every r of the block.
pub(super) fn finder<'a, T: Int>(
    sweep: &'a Sweep,
    block: &Range,
    rho: Rho,
) -> Box<dyn Finder<T> + 'a> {
    struct Make<'a, T>(&'a Sweep<'a>, Rho, PhantomData<T>);

    impl<'a, T: Int> OnResidues for Make<'a, T> {
        type Output = Box<dyn Finder<T> + 'a>;

        fn run<W: ResidueVector>(self) -> Self::Output {
            let Self(sweep, rho, _) = self;
            let buffers = sweep.buffers.lend(|| Buffers::<W>::new(sweep));
            Box::new(PrimeFinder { sweep, rho, buffers, classes: sweep.buffers.lend(Vec::new) })
        }
    }
    Make(sweep, rho, PhantomData).run_for(block.end().bits(), sweep.kernel)
}

/// The buffers of the SIMD part. Neither this type nor [`VectorRun`] depends on the integer type of
/// t and u, so they are compiled only once for each residue type.
struct Buffers<W: ResidueVector> {
    preparer: Preparer<W>,
    loaders: ByParity<RootLoader<W>>,
    gauss_sums: GaussSums<W>,
    class_filter: ClassFilter<W>,
}

/// A run after step 2, ready for any D.
struct VectorRun<'r, W: ResidueVector> {
    sweep: &'r Sweep<'r>,
    roots: ByParity<LoadedRoots<'r, W>>,
    inverse_roots: Option<InverseRoots<'r, W>>,
    gauss_sums: &'r mut GaussSums<W>,
    class_filter: &'r mut ClassFilter<W>,
}

impl<W: ResidueVector> Buffers<W> {
    fn new(sweep: &Sweep) -> Self {
        Self {
            preparer: Preparer::new(sweep),
            loaders: ByParity {
                even: RootLoader::new(sweep.kernel),
                odd: RootLoader::new(sweep.kernel),
            },
            gauss_sums: GaussSums::new(),
            class_filter: ClassFilter::new(&sweep.walks),
        }
    }

    fn start_run<'r>(
        &'r mut self,
        sweep: &'r Sweep,
        primes: &'r Candidates,
        rho: Rho,
    ) -> VectorRun<'r, W> {
        let Self { preparer, loaders, gauss_sums, class_filter } = self;
        let (filter, base) = (Filter::new(primes, rho), primes.base_item::<W>());
        let PreparedRun { small_roots, inverse_roots } = preparer.prepare(sweep, primes, filter);
        let roots = ByParity {
            even: loaders.even.load(&small_roots.even, Parity::Even, &base, filter),
            odd: loaders.odd.load(&small_roots.odd, Parity::Odd, &base, filter),
        };
        VectorRun { sweep, roots, inverse_roots, gauss_sums, class_filter }
    }
}

impl<W: ResidueVector> VectorRun<'_, W> {
    /// Calls `visit` on the survivors for the D at this index, once for each parity and sign.
    fn for_each_survivor_list(
        &mut self,
        discriminant: usize,
        visit: &mut dyn FnMut(Parity, &Survivors<W>),
    ) {
        let Self { sweep, roots, inverse_roots, gauss_sums, class_filter } = self;
        let d = sweep.job.discriminants[discriminant];
        let mut filter = |parity, source: InverseRootSource<W>| {
            for survivors in class_filter.apply(roots.get(parity), source, d) {
                visit(parity, survivors);
            }
        };
        if let Some(exponent) = gauss_sum::exponent(&sweep.walks, d) {
            let character = &sweep.primes.characters[discriminant];
            for &parity in Parity::allowed(d) {
                let w = gauss_sums.inverse_roots(roots.get(parity), exponent, character);
                filter(parity, InverseRootSource::ByRoot(w));
            }
        } else {
            let inverse_roots = inverse_roots.as_mut().expect("this D has no Gauss sum");
            let table = inverse_roots.table(discriminant);
            for &parity in Parity::allowed(d) {
                filter(parity, InverseRootSource::BySlot(table));
            }
        }
    }
}

struct PrimeFinder<'a, W: ResidueVector, T: Int> {
    sweep: &'a Sweep<'a>,
    rho: Rho,
    buffers: Loan<'a, Buffers<W>>,
    classes: Loan<'a, Vec<Class<T>>>,
}

impl<W: ResidueVector, T: Int> Finder<T> for PrimeFinder<'_, W, T> {
    fn find_roots_of_unity<'r>(
        &'r mut self,
        primes: &'r Candidates,
    ) -> Box<dyn RootsOfUnity<T> + 'r> {
        let vectors = self.buffers.start_run(self.sweep, primes, self.rho);
        Box::new(PrimeRun { primes, vectors, classes: &mut self.classes })
    }
}

struct PrimeRun<'r, W: ResidueVector, T> {
    primes: &'r Candidates,
    vectors: VectorRun<'r, W>,
    classes: &'r mut Vec<Class<T>>,
}

impl<W: ResidueVector, T: Int> RootsOfUnity<T> for PrimeRun<'_, W, T> {
    fn find_classes(
        &mut self,
        discriminants: &mut ops::Range<usize>,
        enough: usize,
    ) -> &mut [Class<T>] {
        let Self { primes, vectors, classes } = self;
        let (walks, base) = (&vectors.sweep.walks, T::from_big(&primes.base));
        classes.clear();
        while classes.len() < enough
            && let Some(discriminant) = discriminants.next()
        {
            vectors.for_each_survivor_list(discriminant, &mut |parity, survivors| {
                append_classes(survivors, parity, discriminant, walks, &base, classes);
            });
        }
        classes
    }
}

/// Converts survivors to classes, skipping any root whose order is not a k of the job. Each r is
/// `base` plus an offset.
fn append_classes<W: ResidueVector, T: Int>(
    survivors: &Survivors<W>,
    parity: Parity,
    discriminant: usize,
    walks: &[Walk],
    base: &T,
    classes: &mut Vec<Class<T>>,
) {
    let Survivors { sign, entries, g, y, .. } = survivors;
    classes.reserve(entries.len());
    for ((entry, g), y) in entries.as_entries().iter().zip(g.items()).zip(y.items()) {
        let Some(degree) = walks[entry.tag().get()].degree(*sign) else {
            continue;
        };
        let r = base.clone() + T::of(entry.offset().into());
        let g = W::integer::<T>(g);
        let t = T::one() + if *sign == Sign::Plus { g } else { -g };
        let origin = Origin::new(entry.slot(), degree, discriminant);
        classes.push(Class::new(origin, parity, &r, t, W::integer(y)));
    }
}
