//! A run in slices of any size is the same as an unbroken one.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::{Sample, samples};
use crate::dialect::{DialectId, Listing};
use crate::vm::{Stop, Wait, Watch};
use crate::workstation::stream::{KeyDecoder, plain_text};

/// Programs that take longer are left out.
const OPERATIONS: u64 = 200_000;

/// Everything that a run leaves behind.
#[derive(PartialEq)]
struct Remains {
    stop: Stop,
    operations: u64,
    variables: u64,
    text: String,
    ram: Box<[u8]>,
    vram: Vec<u8>,
}

/// Time passes only while the program waits, so that it is the same however the run is cut up.
fn run(sample: &Sample, watching: bool, mut slice: impl FnMut() -> u64) -> Option<Remains> {
    let (_folder, disk) = sample.disk();
    let (mut vm, mut interpreter) = sample.dialect.dialect().power_on(disk);
    interpreter.set_listing(&mut vm.core, Listing::from_text(&sample.text));
    let entry = interpreter.start(&mut vm.core).ok()?;
    vm.start_at(entry);
    if watching {
        vm.watch(&Watch::EveryStatement);
    }
    let keys = KeyDecoder::default().decode(sample.input.as_bytes());
    keys.into_iter().for_each(|key| vm.core.machine.keyboard.type_key(key));
    let limit = vm.operations() + OPERATIONS;
    let stop = loop {
        match vm.run(&mut *interpreter, limit.min(vm.operations() + slice())) {
            _ if vm.operations() >= limit => return None,
            Stop::Budget | Stop::Statement => {}
            Stop::Wait(Wait::Until(moment) | Wait::KeyOrUntil(moment)) => {
                vm.core.machine.advance(moment.saturating_sub(vm.core.machine.now()));
                interpreter.tick(&mut vm.core).ok()?;
            }
            stop => break stop,
        }
    };
    let text = plain_text(&vm.core.machine.text.take_output());
    let (operations, variables) = (vm.operations(), vm.core.variables_checksum());
    Some(Remains {
        stop,
        operations,
        variables,
        text,
        vram: vm.core.machine.vera.vram().to_vec(),
        ram: vm.core.machine.ram,
    })
}

#[test]
fn slices_and_breakpoints_change_nothing() {
    let mut random = StdRng::seed_from_u64(9);
    let mut compared = 0;
    for sample in DialectId::ALL.into_iter().flat_map(samples).step_by(3) {
        let Some(whole) = run(&sample, false, || OPERATIONS) else { continue };
        let (watching, longest) = (random.random(), 1 << random.random_range(0..8));
        let sliced = run(&sample, watching, || random.random_range(1..=longest));
        assert!(sliced == Some(whole), "{} differs in slices of up to {longest}", sample.name);
        compared += 1;
    }
    assert!(compared > 300);
}

#[test]
fn a_fused_loop_does_what_its_statements_do_one_by_one() {
    let loops = [
        "for i=0 to 3000:b?i=i:next",
        "for i=3000 to 0 step -7:a(i)=i:next i",
        "for i=0 to 4000:a(i)=5:next",
        "for i=-300 to 40:k?i=1:next",
        "for i=2147483600 to 2147483647:b!0=i:next",
    ];
    for text in loops {
        let sample =
            Sample::new("fill", DialectId::X16, &format!("dim a(3000):b=&1000:k=&9f00\n{text}\nprint i"));
        let stepped = run(&sample, true, || 1);
        assert!(stepped.is_some(), "{text}");
        assert!([OPERATIONS, 33].into_iter().all(|slice| run(&sample, false, || slice) == stepped), "{text}");
    }
}
