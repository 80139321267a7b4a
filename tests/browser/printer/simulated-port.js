// A script for a window or a worker. `simulatePrinter(options)` puts a printer behind `navigator.serial`, and gives
// tests a handle on it as `printer`.

globalThis.simulatePrinter = (options = {}) => {
  const { baudRate = 115200, rejectEvery = 0, onlyOk = false, capabilities = [], native = false } = options;
  /** The answers to particular commands, before their `ok`. */
  const { remarks = {} } = options;
  const heldAnswers = [];
  const printer = {
    /** Every command that passed its number and checksum. */
    commands: [],
    /** Every line that did not. */
    faults: [],
    openedAt: [],
    portRequests: 0,
    /** Once it has this many commands, the printer keeps back its answers until `release`. */
    holdAt: Number.POSITIVE_INFINITY,
    /** Takes what the host writes. */
    hear: firmware(),
    say: (text) => replies.port2.postMessage(text),
    release() {
      printer.holdAt = Number.POSITIVE_INFINITY;
      printer.say(heldAnswers.splice(0).join(""));
    },
    failRead(name) {
      const failed = controller;
      port.readable = name === "NetworkError" ? null : newReadable();
      failed.error(new DOMException("The read failed.", name));
    },
  };

  // As from a real port, each reply comes in a task of its own.
  const replies = new MessageChannel();
  let controller;
  replies.port1.onmessage = ({ data }) => port.readable && controller?.enqueue(new TextEncoder().encode(data));

  function newReadable() {
    return new ReadableStream({
      start(created) {
        controller = created;
      },
      cancel() {
        controller = undefined;
      },
    });
  }

  const port = {
    readable: null,
    writable: null,
    async open(settings) {
      if (port.writable) throw new DOMException("The port is already open.", "InvalidStateError");
      printer.openedAt.push(settings.baudRate);
      const hear = settings.baudRate === baudRate ? (text) => printer.hear(text) : () => printer.say("\u00fe~\u00f8");
      port.readable = newReadable();
      port.writable = new WritableStream({ write: (bytes) => hear(new TextDecoder().decode(bytes)) });
    },
    async close() {
      if (port.readable?.locked || port.writable?.locked) throw new TypeError("Cannot close a locked stream.");
      port.readable = port.writable = null;
    },
  };
  if (!onlyOk) port.getInfo = () => ({ usbVendorId: 0x1a86, usbProductId: 0x7523 });
  if (native) Object.setPrototypeOf(port, SerialPort.prototype);

  function firmware() {
    let [partial, last, received] = ["", 0, 0];
    const answer = (line) => {
      if (/^M1(08|12)$/.test(line)) return accept(line);
      const [, body = "", number, command, sum] = /^(N(\d+) (.*))\*(\d+)$/.exec(line) ?? [];
      const isSound = [...body].reduce((xor, character) => xor ^ character.charCodeAt(0), 0) === Number(sum);
      const isNext = Number(number) === last + 1 || command === "M110 N0";
      if (!isSound || !isNext) printer.faults.push(line);
      if (!isSound || !isNext || ++received % rejectEvery === 0) {
        return `Error:checksum mismatch, Last Line: ${last}\nResend: ${last + 1}\nok\n`;
      }
      last = Number(number);
      return accept(command);
    };
    return (text) => {
      const lines = (partial + text).split("\n");
      partial = lines.pop();
      for (const line of lines) printer.say(answer(line));
    };
  }

  function accept(command) {
    if (printer.commands.push(command) < printer.holdAt) return answerTo(command);
    heldAnswers.push(answerTo(command));
    return "";
  }

  function answerTo(command) {
    if (command in remarks) return `${remarks[command]}\nok\n`;
    if (command === "M105" && !onlyOk) return "ok T:201.3 /205.0 B:59.8 /60.0 @:0 B@:0\n";
    if (command !== "M115" || onlyOk) return "ok\n";
    return ["FIRMWARE_NAME:Marlin 2.1.2 PROTOCOL_VERSION:1.0", ...capabilities, "ok\n"].join("\n");
  }

  const serial = {
    getPorts: async () => [port],
    async requestPort() {
      printer.portRequests++;
      return port;
    },
  };
  Object.defineProperty(navigator, "serial", { value: serial, configurable: true });
  globalThis.printer = printer;
};
