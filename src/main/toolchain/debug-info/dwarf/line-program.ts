import { type Attribute, numberOf, readAttribute } from "./forms.ts";
import { type ReadBudget, DwarfReader } from "./reader.ts";
import type { Unit } from "./units.ts";

export interface SourceRow {
  readonly address: number;
  /** An index into the program's `files`. */
  readonly file: number;
  readonly line: number;
  readonly column: number;
}

export interface LineProgram {
  readonly files: readonly string[];
  /** Runs the program, once. It has a sequence for each function, whose last row is the address past its end. */
  run(): readonly (readonly SourceRow[])[];
}

interface Machine {
  readonly addressStep: number;
  readonly lineBase: number;
  readonly lineRange: number;
  /** For each standard opcode from 1 on. */
  readonly operandCounts: Uint8Array;
}

/** DWARF 5, section 6.2. */
export function readLineProgram(unit: Unit, offset: number, budget: ReadBudget): LineProgram {
  const reader = new DwarfReader(unit.sections("line"), offset).unit();
  budget.spend(reader, reader.end - reader.offset);
  const version = reader.version();
  if (version === 5) reader.take(2); // The sizes of an address and a segment.
  const header = reader.unit();
  const addressStep = header.byte();
  header.take(version >= 4 ? 2 : 1); // Operations in an instruction, and whether rows start as statements.
  const lineBase = (header.byte() << 24) >> 24;
  const lineRange = header.byte();
  const opcodeBase = header.byte();
  if (lineRange === 0 || opcodeBase === 0) throw header.malformed("a line program has no opcodes");
  const operandCounts = header.take(opcodeBase - 1);
  const files = version === 5 ? readFileTables(header, unit, budget) : readFileLists(header, unit);
  return { files, run: () => run(reader, { addressStep, lineBase, lineRange, operandCounts }) };
}

/** Paths are the compiling machine's, which may be another kind of system than this one. */
function within(folder: string | undefined, path: string): string {
  return !folder || /^([/\\]|[A-Za-z]:)/.test(path) ? path : `${folder}/${path}`;
}

function readFileLists(header: DwarfReader, unit: Unit): string[] {
  const root = unit.text(unit.root.folder);
  const folders = [root];
  for (let folder = header.text(); folder; folder = header.text()) folders.push(within(root, folder));
  const files = [""];
  for (let file = header.text(); file; file = header.text()) {
    files.push(within(folders[header.variable()], file));
    header.variable(); // Its time,
    header.variable(); // and its size.
  }
  return files;
}

function readFileTables(header: DwarfReader, unit: Unit, budget: ReadBudget): string[] {
  const [PATH, FOLDER] = [1, 2];
  const readTable = (): Map<number, Attribute>[] => {
    const columns = Array.from(
      { length: header.byte() },
      () => [header.variable(), header.variable()] as const,
    );
    const rows: Map<number, Attribute>[] = [];
    for (let count = header.variable(); count > 0; count--) {
      budget.spend(header, 1 + columns.length);
      rows.push(new Map(columns.map(([content, form]) => [content, readAttribute(header, form)])));
    }
    return rows;
  };
  const named = readTable().map((row) => unit.text(row.get(PATH)));
  const folders = named.map((folder, index) => (index === 0 ? folder : within(named[0], folder)));
  return readTable().map((row) => within(folders[numberOf(row.get(FOLDER)) ?? 0], unit.text(row.get(PATH))));
}

// prettier-ignore
const OPCODE = {
  extended: 0, copy: 1, advanceAddress: 2, advanceLine: 3, setFile: 4, setColumn: 5, addConstant: 8, addFixed: 9,
} as const;
const EXTENDED = { endSequence: 1, setAddress: 2 } as const;
const FIRST_ROW: SourceRow = { address: 0, file: 1, line: 1, column: 0 };

function run(
  reader: DwarfReader,
  { addressStep, lineBase, lineRange, operandCounts }: Machine,
): SourceRow[][] {
  const sequences: SourceRow[][] = [];
  const opcodeBase = operandCounts.length + 1;
  const advance = (opcode: number): number => addressStep * Math.floor((opcode - opcodeBase) / lineRange);
  let rows: SourceRow[] = [];
  let state = { ...FIRST_ROW };
  while (!reader.done) {
    const opcode = reader.byte();
    if (opcode >= opcodeBase) {
      state.address += advance(opcode);
      state.line += lineBase + ((opcode - opcodeBase) % lineRange);
      rows.push({ ...state });
    } else if (opcode === OPCODE.extended) {
      const operands = new DwarfReader(reader.take(reader.variable()));
      const extended = operands.byte();
      if (extended === EXTENDED.setAddress) state.address = operands.fixed(4);
      if (extended !== EXTENDED.endSequence) continue;
      sequences.push([...rows, state]);
      [rows, state] = [[], { ...FIRST_ROW }];
    } else if (opcode === OPCODE.copy) rows.push({ ...state });
    else if (opcode === OPCODE.advanceAddress) state.address += addressStep * reader.variable();
    else if (opcode === OPCODE.advanceLine) state.line += reader.variable(true);
    else if (opcode === OPCODE.setFile) state.file = reader.variable();
    else if (opcode === OPCODE.setColumn) state.column = reader.variable();
    else if (opcode === OPCODE.addConstant) state.address += advance(255);
    else if (opcode === OPCODE.addFixed) state.address += reader.fixed(2);
    else for (let count = operandCounts[opcode - 1] ?? 0; count > 0; count--) reader.variable();
  }
  return sequences;
}
