//! Web Serial: opening a port at each baud rate in turn, and the read loop that drives all sending.

use std::cell::Cell;
use std::rc::{Rc, Weak};

use js_sys::{Promise, Reflect, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    ReadableStreamDefaultReader, ReadableStreamReadResult, SerialOptions, SerialPort,
    WritableStreamDefaultWriter,
};

use super::wire::{Far, SharedWire, now};
use crate::host::{Host, Phase};

/// The default of 255 bytes overruns on an `M503` listing whenever the thread is busy for a moment.
const BUFFER_BYTES: u32 = 1 << 16;
/// The longest that a port which answers at once can keep the thread from its other work, such as a click on Pause.
const BURST_SECONDS: f64 = 0.02;

/// Why a connection ended against the user's will.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(
        "The port could not be opened ({0}). Close any other program that uses it. On Linux, you must be in the \
         group that owns the port, usually dialout."
    )]
    Open(String),
    #[error(
        "No printer answered at {0} baud. Check that it is switched on, and that this is its port."
    )]
    NoAnswer(String),
    #[error(
        "The connection to the printer was lost. Check its cable and power: its heaters may still be on."
    )]
    Lost,
}

/// The streams of an open port.
pub struct OpenPort {
    pub baud_rate: u32,
    reader: Option<ReadableStreamDefaultReader>,
    writer: WritableStreamDefaultWriter,
    write_failed: Rc<Cell<bool>>,
    /// Outlives the port, as a write may fail after it has closed.
    on_write_failure: JsValue,
}

impl OpenPort {
    fn new(port: &SerialPort, baud_rate: u32) -> Result<Self, JsValue> {
        let write_failed = Rc::new(Cell::new(false));
        let flag = write_failed.clone();
        let on_write_failure =
            Closure::<dyn FnMut(JsValue)>::new(move |_| flag.set(true)).into_js_value();
        Ok(Self {
            baud_rate,
            reader: None,
            writer: port.writable().get_writer()?,
            write_failed,
            on_write_failure,
        })
    }

    /// The stream queues writes in order, so none is awaited.
    pub fn write(&mut self, line: &str) {
        self.watch(
            &self
                .writer
                .write_with_chunk(&Uint8Array::from(line.as_bytes())),
        );
        if self.write_failed.get() {
            self.stop_reading();
        }
    }

    /// Ends the read loop.
    pub fn stop_reading(&mut self) {
        if let Some(reader) = self.reader.take() {
            self.watch(&reader.cancel());
        }
    }

    fn watch(&self, promise: &JsValue) {
        thenable(promise).on_rejection(&self.on_write_failure);
    }
}

#[wasm_bindgen]
extern "C" {
    /// A promise whose handlers are plain functions, which may return another promise.
    type Thenable;
    #[wasm_bindgen(js_namespace = Promise, js_name = resolve)]
    fn thenable(value: &JsValue) -> Thenable;
    #[wasm_bindgen(method)]
    fn then(this: &Thenable, handler: &JsValue) -> JsValue;
    #[wasm_bindgen(method, js_name = catch)]
    fn on_rejection(this: &Thenable, handler: &JsValue);
}

/// Talks to the printer until the connection ends, and leaves the port closed.
pub async fn run(wire: &SharedWire, port: &SerialPort, rates: &[u32]) -> Result<(), Failure> {
    let result = try_rates(wire, port, rates).await;
    wire.borrow_mut().close(
        &result
            .as_ref()
            .err()
            .map(Failure::to_string)
            .unwrap_or_default(),
    );
    result
}

async fn try_rates(wire: &SharedWire, port: &SerialPort, rates: &[u32]) -> Result<(), Failure> {
    let mut tried = Vec::new();
    let mut refusal = None;
    for &rate in rates {
        // A driver may refuse one rate and take the next.
        let result = match open(port, rate).await {
            Ok(opened) => talk(wire, port, opened).await,
            Err(error) => {
                refusal.get_or_insert(Failure::Open(
                    property(&error, "message").trim_end_matches('.').into(),
                ));
                continue;
            }
        };
        if result.is_err() || wire.borrow().is_closed {
            return result;
        }
        tried.push(rate.to_string());
    }
    Err(refusal
        .filter(|_| tried.is_empty())
        .unwrap_or(Failure::NoAnswer(tried.join(", "))))
}

async fn open(port: &SerialPort, baud_rate: u32) -> Result<OpenPort, JsValue> {
    let options = SerialOptions::new(baud_rate);
    options.set_buffer_size(BUFFER_BYTES);
    settled(&port.open(&options)).await?;
    OpenPort::new(port, baud_rate)
}

/// One opening of the port, until the host gives up on the rate, the user closes it, or it is lost.
async fn talk(wire: &SharedWire, port: &SerialPort, opened: OpenPort) -> Result<(), Failure> {
    let writer = opened.writer.clone();
    wire.borrow_mut().far = Far::Port(opened);
    if !wire.borrow().is_closed {
        wire.borrow_mut().drive(|host, now| {
            host.reopen(now);
            host.tick(now);
        });
        read(wire, port).await;
    }
    let is_lost = wire.borrow().host.phase() != Phase::Closed;
    wire.borrow_mut().far = Far::Nothing;
    if is_lost {
        wire.borrow_mut().close(&Failure::Lost.to_string());
    }
    writer.release_lock();
    // A port that is gone cannot be closed, and need not be.
    drop(settled(&port.close()).await);
    if is_lost { Err(Failure::Lost) } else { Ok(()) }
}

/// After an overrun, or a break, framing or parity error, the port offers a new stream. Once unplugged, it has none.
async fn read(wire: &SharedWire, port: &SerialPort) {
    let mut failed_stream = JsValue::NULL;
    loop {
        let stream = port.readable();
        if stream.is_falsy() || *stream.unchecked_ref::<JsValue>() == failed_stream {
            return;
        }
        let reader: ReadableStreamDefaultReader = stream.get_reader().unchecked_into();
        if let Far::Port(opened) = &mut wire.borrow_mut().far {
            opened.reader = Some(reader.clone());
        }
        let result = read_to_end(wire, &reader).await;
        reader.release_lock();
        match result {
            Err(error) if property(&error, "name") != "NetworkError" => {
                wire.borrow_mut().drive(Host::receive_error)
            }
            _ => return,
        }
        failed_stream = stream.into();
    }
}

/// Waking a Rust future takes a turn of the event loop, and so waits for any drawing. Within a burst, each read leads
/// straight to the next through a promise instead.
async fn read_to_end(
    wire: &SharedWire,
    reader: &ReadableStreamDefaultReader,
) -> Result<(), JsValue> {
    let burst = Rc::new_cyclic(|burst: &Weak<Burst>| {
        let burst = burst.clone();
        let on_chunk = Closure::<dyn Fn(JsValue) -> JsValue>::new(move |chunk: JsValue| {
            burst
                .upgrade()
                .map_or(JsValue::FALSE, |burst| burst.take(&chunk.unchecked_into()))
        });
        Burst {
            wire: wire.clone(),
            reader: reader.clone(),
            ends_at: Cell::new(0.0),
            on_chunk,
        }
    });
    loop {
        burst.ends_at.set(now() + BURST_SECONDS);
        if settled(&burst.read()).await?.is_falsy() {
            return Ok(());
        }
    }
}

/// A chain of reads. Its promise resolves to whether the stream has more.
struct Burst {
    wire: SharedWire,
    reader: ReadableStreamDefaultReader,
    ends_at: Cell<f64>,
    on_chunk: Closure<dyn Fn(JsValue) -> JsValue>,
}

impl Burst {
    fn read(&self) -> JsValue {
        thenable(&self.reader.read()).then(self.on_chunk.as_ref())
    }

    fn take(&self, chunk: &ReadableStreamReadResult) -> JsValue {
        if chunk.get_done() == Some(true) {
            return JsValue::FALSE;
        }
        let bytes = chunk.get_value().unchecked_into::<Uint8Array>().to_vec();
        self.wire
            .borrow_mut()
            .drive(|host, now| host.receive(&bytes, now));
        if now() < self.ends_at.get() {
            self.read()
        } else {
            JsValue::TRUE
        }
    }
}

/// Awaits a value as JavaScript does, promise or not.
fn settled(value: &JsValue) -> JsFuture {
    JsFuture::from(Promise::resolve(value))
}

fn property(error: &JsValue, name: &str) -> String {
    Reflect::get(error, &name.into())
        .ok()
        .and_then(|value| value.as_string())
        .unwrap_or_default()
}
