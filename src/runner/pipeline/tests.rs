use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::runner::interruption_point;

/// Runs a test in each setting that changes how tasks are scheduled: outside any rayon thread pool,
/// in a pool whose only thread is running the test, and in a pool with free threads.
fn under_each_scheduler(test: impl Fn() + Sync) {
    test();
    for threads in [1, 3] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(&test);
    }
}

fn goes_on() -> Result<ControlFlow<()>, Error> {
    Ok(ControlFlow::Continue(()))
}

#[test]
fn messages_come_in_task_order_however_many_each_task_sends() {
    under_each_scheduler(|| {
        let count = |task: usize| task * 37 % 101;
        let work =
            |task, outbox: &Outbox<_>| (0..count(task)).try_for_each(|i| outbox.send((task, i)));
        let (mut heard, mut finished) = (Vec::new(), 0);
        let mut on = |event| {
            match event {
                Event::Message(message) => heard.push(message),
                Event::Finished => finished += 1,
                Event::Idle => {}
            }
            goes_on()
        };
        in_order(&Stop::default(), 3, &mut (0..200), &work, &mut on).unwrap();
        assert!((0..200).flat_map(|task| (0..count(task)).map(move |i| (task, i))).eq(heard));
        assert_eq!(finished, 200);
    });
}

#[test]
fn an_error_stops_endless_tasks_of_which_few_were_begun() {
    under_each_scheduler(|| {
        let begun = AtomicUsize::new(0);
        let work = |_, outbox: &Outbox<()>| {
            begun.fetch_add(1, Ordering::Relaxed);
            std::iter::repeat(()).try_for_each(|()| outbox.send(()))
        };
        let mut heard = 0;
        let mut on = |_| {
            heard += 1;
            if heard == 500 { Err(Error::cancelled()) } else { goes_on() }
        };
        assert_eq!(
            in_order(&Stop::default(), 3, &mut (0u64..), &work, &mut on),
            Err(Error::cancelled())
        );
        assert!(begun.into_inner() <= 3);
    });
}

#[test]
fn a_panic_in_a_task_reaches_the_caller_and_no_later_task_is_heard() {
    under_each_scheduler(|| {
        let last = AtomicUsize::new(0);
        let work = |task, outbox: &Outbox<usize>| {
            if task == 7 { panic!("a task failed") } else { outbox.send(task) }
        };
        let mut on = |event| {
            if let Event::Message(task) = event {
                last.store(task, Ordering::Relaxed);
            }
            goes_on()
        };
        let run = || in_order(&Stop::default(), 3, &mut (0..100), &work, &mut on);
        assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).is_err());
        assert!(last.into_inner() < 7);
    });
}

#[test]
fn a_raised_stop_reaches_the_interruption_points_of_its_tasks_alone() {
    under_each_scheduler(|| {
        let stop = Stop::default();
        let work = |(), _: &Outbox<()>| loop {
            stop.raise();
            if interruption_point().is_err() {
                return ControlFlow::Break(());
            }
        };
        let outcome = in_order(&stop, 2, &mut std::iter::repeat(()), &work, &mut |_| goes_on());
        assert_eq!(outcome, Err(Error::cancelled()));
        assert_eq!(interruption_point(), Ok(()));
    });
}
