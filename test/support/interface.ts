// Everything that a program can depend on, one name a line. Run this file to print it.
import { join } from 'node:path';
import ts from 'typescript';
import { runCommandLine } from '../../cli/command-line.js';
import { listDetectors } from '../../engine/index.js';
import { PRESET_NAMES } from '../../engine/litho/process/presets.js';
import { ERROR, METHODS, PROTOCOL_VERSION } from '../../plugin-bridge/protocol.js';
import { projectRoot } from './needs.js';

/** The docs call the other types opaque. */
const OPEN_TYPES = ['DetectorInfo', 'Label', 'LabelledLayout', 'Marker', 'Report', 'ScanOptions', 'TrainOptions'];

function typed() {
  const files = ['engine/index.d.ts', 'plugin-bridge/protocol.d.ts'].map((file) => join(projectRoot, 'dist', file));
  const program = ts.createProgram(files, {
    strict: true,
    types: [],
    lib: ['lib.es2023.d.ts'],
    module: ts.ModuleKind.NodeNext,
  });
  const checker = program.getTypeChecker();
  const [library, protocol] = files.map((file) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))),
  );
  const fields = (type: ts.Type) =>
    type.getProperties().map(({ name, flags }) => name + (flags & ts.SymbolFlags.Optional ? '?' : ''));
  const member = (type: ts.Type, name: string) => checker.getTypeOfSymbol(type.getProperty(name)).getNonNullableType();
  const ofExport = (alias: ts.Symbol) => {
    const symbol = checker.getAliasedSymbol(alias);
    const [call] = checker.getTypeOfSymbol(symbol).getCallSignatures();
    const own = OPEN_TYPES.includes(alias.name) ? fields(checker.getDeclaredTypeOfSymbol(symbol)) : [];
    return [
      `export ${alias.name}${call ? checker.signatureToString(call) : ''}`,
      ...own.map((field) => `export ${alias.name}.${field}`),
    ];
  };
  const notifications = checker.getDeclaredTypeOfSymbol(protocol.find(({ name }) => name === 'Notifications'));
  const methods = checker.getTypeOfSymbol(protocol.find(({ name }) => name === 'METHODS'));
  return [
    ...library.flatMap(ofExport),
    ...fields(notifications).flatMap((name) =>
      fields(member(notifications, name)).map((field) => `notification ${name} ${field}`),
    ),
    ...fields(methods).flatMap((name) =>
      fields(member(member(methods, name), 'result')).map((field) => `rpc ${name} gives ${field}`),
    ),
  ];
}

async function commands(words: string[]): Promise<string[]> {
  const { log } = console;
  let help = '';
  console.log = (text) => (help += text);
  await runCommandLine([...words, '--help']).finally(() => (console.log = log));
  const name = ['engine', ...words].join(' ');
  const flags = help
    .split(/\n(?= {2}(?:-\w, | {4})--)/)
    .slice(1)
    .map((entry) => {
      const [, short = '', long] = /^ {2}(?:(-\w), | {4})(--\S+)/.exec(entry);
      return `${name} ${long}${short && ` ${short}`}${entry.split('\n\n')[0].includes('[required]') ? ' (required)' : ''}`;
    });
  const lines = [help.split('\n')[0], ...flags.filter((flag) => words.length === 0 || !/--(help|version)/.test(flag))];
  const listed = /\nCommands:\n(.*?)\n\n/s.exec(help)?.[1] ?? '';
  for (const [, word] of listed.matchAll(new RegExp(`^ {2}${name} (\\S+)`, 'gm')))
    lines.push(...(await commands([...words, word])));
  return lines;
}

const rpc = Object.entries(METHODS).flatMap(([name, { params }]) =>
  Object.entries(params['shape']).map(
    ([key, schema]) => `rpc ${name} takes ${key}${schema['safeParse'](undefined).success ? '?' : ''}`,
  ),
);

export const presentInterface = async () =>
  [
    ...typed(),
    ...(await commands([])),
    ...rpc,
    `rpc protocol ${PROTOCOL_VERSION}`,
    ...Object.entries(ERROR).map(([name, code]) => `rpc error ${code} ${name}`),
    ...listDetectors().map(({ name }) => `detector ${name}`),
    ...PRESET_NAMES.map((name) => `preset ${name}`),
  ].sort();

if (process.argv[1] === import.meta.filename) console.log((await presentInterface()).join('\n'));
