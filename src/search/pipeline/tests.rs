use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;

/// Runs a test under each scheduler: outside a pool, in a pool with free threads, and in one with none.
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
        let on = |event| {
            match event {
                Event::Message(message) => heard.push(message),
                Event::Finished => finished += 1,
                Event::Idle => {}
            }
            goes_on()
        };
        in_order(3, 0..200, work, on).unwrap();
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
        let on = |_| {
            heard += 1;
            if heard == 500 { Err(Error::new("enough")) } else { goes_on() }
        };
        assert_eq!(in_order(3, 0u64.., work, on), Err(Error::new("enough")));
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
        let on = |event| {
            if let Event::Message(task) = event {
                last.store(task, Ordering::Relaxed);
            }
            goes_on()
        };
        assert!(std::panic::catch_unwind(|| in_order(3, 0..100, work, on)).is_err());
        assert!(last.into_inner() < 7);
    });
}
