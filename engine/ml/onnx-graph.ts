// An ONNX model, node by node. The field numbers are those of onnx.proto.
import { PbfWriter } from 'pbf';

const IR_VERSION = 8;
const OPERATOR_SETS = { '': 17, 'ai.onnx.ml': 3 };
const ELEMENT = { float: 1, int64: 7 };

/** A node's attribute. Plain numbers are written as integers. */
type Attribute = number | string | readonly number[] | readonly string[] | Float32Array;

/** An input or output of the graph. The batch axis, of any length, is left out of the shape. */
interface Port {
  readonly name: string;
  readonly shape: readonly number[];
}

type Fields = (to: PbfWriter) => void;

const message = (to: PbfWriter, field: number, fields: Fields): void =>
  to.writeMessage(field, (_, inner) => fields(inner), undefined);

function writeAttribute(to: PbfWriter, name: string, value: Attribute): void {
  const typed = (type: number): void => to.writeVarintField(20, type);
  to.writeStringField(1, name);
  if (typeof value === 'number') {
    to.writeVarintField(3, value);
    typed(2);
  } else if (typeof value === 'string') {
    to.writeStringField(4, value);
    typed(3);
  } else if (value instanceof Float32Array) {
    to.writePackedFloat(7, Array.from(value));
    typed(6);
  } else if (typeof value[0] === 'string') {
    for (const text of value) to.writeStringField(9, text as string);
    typed(8);
  } else {
    to.writePackedVarint(8, value as number[]);
    typed(7);
  }
}

function writePort(to: PbfWriter, { name, shape }: Port): void {
  const dimensions: Fields = (list) => {
    message(list, 1, (first) => first.writeStringField(2, 'count'));
    for (const size of shape) message(list, 1, (dimension) => dimension.writeVarintField(1, size));
  };
  to.writeStringField(1, name);
  message(to, 2, (type) =>
    message(type, 1, (tensor) => {
      tensor.writeVarintField(1, ELEMENT.float);
      message(tensor, 2, dimensions);
    }),
  );
}

/** Builds a graph. Its methods take and return the names of values. */
export class OnnxGraph {
  private readonly parts: Fields[] = [];

  constructor(readonly input: Port) {
    this.parts.push((graph) => message(graph, 11, (to) => writePort(to, input)));
  }

  /** A plain number becomes a float scalar. */
  constant(values: number | Float32Array | BigInt64Array, shape: readonly number[] = []): string {
    const name = `constant${this.parts.length}`;
    const array = typeof values === 'number' ? Float32Array.of(values) : values;
    this.parts.push((graph) =>
      message(graph, 5, (to) => {
        for (const size of shape) to.writeVarintField(1, size);
        to.writeVarintField(2, array instanceof Float32Array ? ELEMENT.float : ELEMENT.int64);
        to.writeStringField(8, name);
        to.writeBytesField(9, new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
      }),
    );
    return name;
  }

  /** An operator of another set than the usual one is written as `ai.onnx.ml:Name`. */
  node(
    operator: string,
    inputs: readonly string[],
    attributes: Readonly<Record<string, Attribute>> = {},
    name = `value${this.parts.length}`,
  ): string {
    const [type, domain = ''] = operator.split(':').reverse();
    this.parts.push((graph) =>
      message(graph, 1, (to) => {
        for (const input of inputs) to.writeStringField(1, input);
        to.writeStringField(2, name);
        to.writeStringField(4, type);
        for (const [key, value] of Object.entries(attributes)) message(to, 5, (at) => writeAttribute(at, key, value));
        to.writeStringField(7, domain);
      }),
    );
    return name;
  }

  /** Reshapes all axes but the batch axis. */
  reshape(value: string, rest: readonly number[]): string {
    return this.node('Reshape', [value, this.constant(BigInt64Array.from([-1, ...rest], BigInt), [1 + rest.length])]);
  }

  output(port: Port, value: string): void {
    this.node('Identity', [value], {}, port.name);
    this.parts.push((graph) => message(graph, 12, (to) => writePort(to, port)));
  }

  encode(metadata: Readonly<Record<string, string>> = {}): Uint8Array {
    const model = new PbfWriter();
    model.writeVarintField(1, IR_VERSION);
    model.writeStringField(2, 'klayout-hotspots');
    message(model, 7, (graph) => {
      graph.writeStringField(2, 'network');
      for (const part of this.parts) part(graph);
    });
    for (const [domain, version] of Object.entries(OPERATOR_SETS)) {
      message(model, 8, (to) => (to.writeStringField(1, domain), to.writeVarintField(2, version)));
    }
    for (const [key, value] of Object.entries(metadata)) {
      message(model, 14, (to) => (to.writeStringField(1, key), to.writeStringField(2, value)));
    }
    return model.finish();
  }
}
