import { describe, expect, test } from "vitest";
import type { ContentsSpec } from "../../../src/experiment/data/schema.ts";
import { read } from "./helpers.ts";

describe("a table as people save it", () => {
  test.each(
    Object.entries({
      clean: "1.5,-2,3\n4,5.25,6000\n",
      "CRLF, and no last line end": "1.5,-2,3\r\n4,5.25,6000",
      "CR alone, and an end-of-file mark": "1.5,-2,3\r4,5.25,6000\r\x1a",
      "UTF-16 with tabs": Buffer.from("\uFEFFa\tb\tc\r\n1.5\t-2\t3\r\n4\t5.25\t6000\r\n", "utf16le"),
      "a legacy code page": Buffer.from("Gr\xf6\xdfe;b;c\n1,5;-2;3\n4;5,25;6\xa0000\n", "latin1"),
      "semicolons and grouped thousands": "1,5;-2;3\n4;5,25;6.000,00\n",
      "quoted decimal commas": '"1,5",-2,3\n4,"5,25",6000\n',
      "quoted thousands": '1.5,-2,3\n4,5.25,"6,000"\n',
      "Excel's separator line": "sep=;\na;b;c\n1.5;-2;3\n4;5.25;6000\n",
      "aligned with spaces": "  1.5   -2      3\n  4      5.25   6e3  \n",
      "spaces and decimal commas": "1,5 -2 3\n4 5,25 6000\n",
      "tabs and spaces mixed": "1.5\t-2 3\n4 5.25\t6000\n",
      "spaces after commas": '1.5, -2, 3\n4, "5.25", +6000\n',
      comments: "# made by hand, 2024\n1.5,-2,3 # first\n// note\n% more\n4,5.25,6000\n",
      "a title and headings": "Results; run 7, of 2024\n\nx,y,z\nm,s,kg\n1.5,-2,3\n4,5.25,6000\n",
      "a title with a number": "Run,7,\nx,y,z\n1.5,-2,3\n4,5.25,6000\n",
      "empty rows and columns": ",,,,\n,1.5,-2,3,\n\n,,,,\n,4,5.25,6000,\n \n",
      "pandas' index": ",x,y,z\n0,1.5,-2,3\n1,4,5.25,6000\n",
      "pandas' numbered columns": ",0,1,2\n0,1.5,-2,3\n1,4,5.25,6000\n",
      "R's row names": '"","x","y","z"\n"1",1.5,-2,3\n"2",4,5.25,6000\n',
      "numbers kept as text": '="1.5",\'-2,3\n4,5.25,6000\n',
      "a Markdown table": "| x | y | z |\n|---|---|---|\n| 1.5 | -2 | 3 |\n| 4 | 5.25 | 6000 |\n",
      "full-width digits": "１．５，－２，３\n4,5.25,6000\n",
      "a code fence, and a row without units": "```csv\nx,y,z\n-,-,-\n1.5,-2,3\n4,5.25,6000\n```\n",
      "names and remarks": 'name,x,y,z,note\nan apple,1.5,-2,3,ripe\npear,4,5.25,6000,"hard, green"\n',
      "a remark on one row": "x,y,z,note\n1.5,-2,3,\n4,5.25,6000,checked\n",
      "a printed list": "[[1.5, -2, 3],\n [4, 5.25, 6000]]\n",
    }),
  )("%s", async (_, data) => {
    expect(await read("DATA.CSV", data)).toEqual({ shape: [2, 3], values: [1.5, -2, 3, 4, 5.25, 6000] });
  });

  test.each<[string, Partial<ContentsSpec>, unknown[]]>([
    ["1,5\n2,25\n", { length: 2 }, [1.5, 2.25]],
    ["1,5\n2,25\n", { length: 4 }, [1, 5, 2, 25]],
    ["1,5\n2,25\n", { type: "i32" }, [1, 5, 2, 25]],
    ["1,5\n2,25\n", { table: { decimal: "," } }, [1.5, 2.25]],
    ["x,y\n1,5\n2,25\n", {}, [1, 5, 2, 25]],
    ["Wert\n1,5\n2\n", {}, [1.5, 2]],
    ["1,05\n2,25\n", {}, [1.05, 2.25]],
    ["1.234;5\n", { table: { decimal: "," } }, [1234, 5]],
    ["1 2 3\n4 5\n", { length: 5 }, [1, 2, 3, 4, 5]],
    ["2 2\n1 2\n3 4\n", { table: { skip: 1 } }, [1, 2, 3, 4]],
    ["name,x,y\nan apple,1,2\npear,3,4\n", { table: { columns: ["Y", 2] } }, [2, 1, 4, 3]],
    ["name,x,note\napple,1,ripe\npear,2\n", {}, [1, 2]],
    ["name,x,note\napple,1,\npear,2,ripe\n", {}, [1, 2]],
    ["# Curve 0 of 1\n# x y type\n1.5 2.5  i\n3.5 4.5  i\n\n", {}, [1.5, 2.5, 3.5, 4.5]],
    ["x y note\n1 2\n3 4 ok\n", {}, [1, 2, 3, 4]],
    ["x,note\n1,ok\n2,\n", {}, [1, 2]],
    ["x,note\n1,ok\n2,\n", { table: { columns: ["x"] } }, [1, 2]],
    ["x,y,note\n-,-,\n1,2,ok\n", {}, [1, 2]],
    ["Results, 2024\n,x\n,1\n,2\n", {}, [1, 2]],
    ["Sensor Data\n1 2.5 3\n2 4.5 6\n", {}, [1, 2.5, 3, 2, 4.5, 6]],
    ["a|b\n-|#N/A\n1|2\n", { table: { missing: -1 } }, [-1, -1, 1, 2]],
    ["1,2,3,\n4,5,\n", { length: 5 }, [1, 2, 3, 4, 5]],
    ["0,1\n1.5,2.5\n", { length: 2 }, [1.5, 2.5]],
    [",x\n5,1.5\n7,2.5\n", { length: 4 }, [5, 1.5, 7, 2.5]],
    ["My results\n1 2.5 3\n2 4.5 6\n", {}, [1, 2.5, 3, 2, 4.5, 6]],
    ["t,y\n,m\n1,2.5\n2,4.5\n", {}, [1, 2.5, 2, 4.5]],
    ["name,2019,2020\na,1,2\nb,3,4\n", { table: { columns: ["2020"] } }, [2, 4]],
    ["# t (s), y (m)\n1,2.5\n2,4.5\n", { table: { columns: ["y"] } }, [2.5, 4.5]],
    ['"x" "y"\n"1" 1.5 2.5\n"2" 3.5 4.5\n', { table: { columns: ["y"] } }, [2.5, 4.5]],
    ["y,x\n1,2\n", { type: { struct: "float x, y;" } }, [2, 1]],
    ["nan\n-inf\n9007199254740993\n", {}, [NaN, -Infinity, 2 ** 53]],
    ["9007199254740993\n", { type: "i64" }, [2n ** 53n + 1n]],
  ])("%j with %j", async (data, spec, values) =>
    expect((await read("a.txt", data, spec)).values).toEqual(values),
  );

  test.each<[string, string, Partial<ContentsSpec>?]>([
    ["1,5\n2,25\n", 'row 1: "1,5" could be two values, or one with a decimal comma'],
    ["x\ty\n1\t1,234\n", 'row 2: the mark in "1,234" could separate decimals or thousands'],
    ["1,5;2\n3.5;4\n", 'row 2, column 1: "3.5" does not use this file\'s decimal mark'],
    ["x,y\n1,2\n\n3,300\n", 'row 4, column 2 ("y"): 300 does not fit in u8', { type: "u8" }],
    ["1\n2.5\n", "row 2, column 1: 2.5 is not a whole number", { type: "i32" }],
    ["1,2,3\n4,,6\n", "row 2, column 2: the cell is empty"],
    ["1,,3\n4,5,6\n", "row 1, column 2: the cell is empty"],
    [",2,3\n4,5,6\n", "row 1, column 1: the cell is empty"],
    ["1,2,3\n4,5\n", "row 2 has 2 values, but row 1 has 3"],
    ["1,2x,3\n4,5,6\n", 'row 1, column 2: "2x" is not a number'],
    ["1.2.3\n4\n", 'row 1, column 1: "1.2.3" is not a number'],
    ["x\nN/A\n4\n", 'row 2, column 1 ("x"): "N/A" is not a number'],
    ["1\n#DIV/0!\n3\n", 'row 2, column 1: "#DIV/0!" is not a number'],
    ["1\n2\nTotal\n", 'row 3, column 1: "Total" is not a number'],
    ["A1,1\nA2,2\n", 'row 1, column 1: "A1" is not a number'],
    ["x,y\n1,N/A\n2,N/A\n", 'row 2, column 2 ("y"): "N/A" is not a number'],
    ["x,y\n1,two\n3,4\n", 'row 2, column 2 ("y"): "two" is not a number'],
    ["1,two\n", 'row 1, column 2: "two" is not a number'],
    ["y,x\n1,2\n3,4,5\n", "row 3 has 3 cells, under 2 headings", { type: { struct: "int x, y;" } }],
    ["1.000\t2\n30\t4\n", 'row 1: the mark in "1.000" could separate decimals or thousands'],
    ["x,y\n,1\n,2\n", 'row 2, column 1 ("x"): the cell is empty'],
    ["x,y\n", "there are no rows of numbers"],
    ["x,y\n1,2\n", 'no row has the headings "z"', { table: { columns: ["z"] } }],
    ["1\n2\n", "there are 2 values, but the buffer has 3 elements", { length: 3 }],
    ["PK\x03\x04\x14\0\0\0\x08\x08\x08\x08\x08\x08\x08\x08\x08\x08", "the file is not text"],
  ])("refuses %j", (data, message, spec) => expect(read("a.csv", data, spec)).rejects.toThrow(message));
});

describe("JSON", () => {
  test.each([
    "[[1, 2], [3, -Infinity]]",
    '\uFEFF// note\n[["1", 2,], [3, "-inf"],]',
    '{"name": "m", "shape": [2, 2], "data": [[1, 2], [3, -Infinity]]}',
    '[{"x": 1, "y": 2}, {"y": -Infinity, "x": 3}]',
    "```json\n[[1, 2], [3, -Infinity]]\n```\n",
    '{"x": 1, "y": 2}\n{"x": 3, "y": -Infinity}\n',
  ])("reads %j", async (data) =>
    expect(await read("a.json", data)).toEqual({ shape: [2, 2], values: [1, 2, 3, -Infinity] }),
  );

  test("keeps 64-bit integers exact, and fills a struct by name", async () => {
    const type = { struct: "u64 id; vec2 p;" };
    expect(
      (await read("a.json", '[{"p": [1, 2], "note": "x", "id": 18446744073709551615}]', { type })).values,
    ).toEqual([2n ** 64n - 1n, 1, 2]);
  });

  test.each([
    ["[1,\n null]", 'line 2, column 2 (value 2): "null" is not a number'],
    ["[[1, 2], [3]]", "row 2 has a list of 1, but row 1 has a list of 2"],
    ["[1, 2", "found the end of the file"],
    ["[]", "there are no values"],
    ['{"a": [1], "b": [2]}', 'several lists: "a", "b"'],
    ['[{"x": 1}, {"y": 1}]', 'the record has no "x"'],
    ['[{"x": 1}, {"x": 1, "y": 1}]', "more values than the first"],
    ["[".repeat(100_000), "nested deeper than the limit"],
  ])("refuses case %#", (data, message) => expect(read("a.json", data)).rejects.toThrow(message));
});
