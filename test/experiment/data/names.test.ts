import { describe, expect, test } from "vitest";
import { npyFile, read, readFully, safetensorsFile, sample } from "./helpers.ts";

const POINT = { struct: "double x, y;" };
const BODY = { struct: "vec3 position; float mass;", layout: "std430" } as const;

describe("names decide the fields", () => {
  test.each(
    Object.entries({
      "units.csv": "Y [m/s],X [m/s]\n2.5,1.5\n4.5,3.5\n",
      "slash.csv": "y / m;x / m\n2,5;1,5\n4,5;3,5\n",
      "suffix.csv": "y_mm,x_mm,x_error\n2.5,1.5,0\n4.5,3.5,0\n",
      "units-row.csv": "t,y,x\ns,m,m\n0,2.5,1.5\n1,4.5,3.5\n",
      "spaced-units.txt": "y (m s-1) x (m)\n2.5 1.5\n4.5 3.5\n",
      "extra.csv": "day,y,run,x,note\n2024-01-01,2.5,r1,1.5,\n2024-01-02,4.5,r2,3.5,ok\n",
      "savetxt-spaces.csv": "# y x\n2.5,1.5\n4.5,3.5\n",
      "savetxt-lines.txt": "# Run 7\n# y [m]  x [m]\n# made today\n2.5 1.5\n4.5 3.5\n",
      "gnuplot.dat": "# Columns: 1:t 2:y 3:x\n0 2.5 1.5\n\n\n1 4.5 3.5\n",
      "matlab.txt": "% y\tx\n2.5\t1.5\n4.5\t3.5\n",
      "fortran.dat": "! y x\n2.5 1.5\n4.5 3.5\n",
      "lammps.txt": "ITEM: ATOMS id y x\n1 2.5 1.5\n2 4.5 3.5\n",
      "tecplot.dat": 'VARIABLES = "y", "x"\n2.5 1.5\n4.5 3.5\n',
      "title.txt": "Plot of y against x\n1.5 2.5\n3.5 4.5\n",
      "long-title.txt": "Positions x y of the particles\n1.5 2.5\n3.5 4.5\n",
      "line-breaks.csv": 'note,"y\n(m)",x\r\n"a ""b""\r\n\r\n7,8,9",2.5,1.5\r\n"c, d",4.5,3.5\r\n',
      "signs-in-text.csv": 'note,y,x\nrun #1,2.5,1.5\n"a, b # c",4.5,3.5 # a comment\n',
      "number-sign.csv": "#,y,x\n1,2.5,1.5\n2,4.5,3.5\n",
      "markdown.txt": "|    |   y |   x |\n|---:|----:|----:|\n|  0 | 2.5 | 1.5 |\n|  1 | 4.5 | 3.5 |\n",
      "r.txt": "y x\n5 2.5 1.5\n3 4.5 3.5\n",
      "records.json": '[{"id": 7, "Y (m)": 2.5, "X (m)": 1.5}, {"X (m)": 3.5, "Y (m)": 4.5}]',
      "lists.json": '{"y": [2.5, 4.5], "units": ["m"], "x": [1.5, 3.5]}',
      "columns.json": '{"y":{"a":2.5,"b":4.5},"x":{"a":1.5,"b":3.5}}',
      "index.json": '{"0":{"y":2.5,"x":1.5},"1":{"y":4.5,"x":3.5}}',
      "split.json": '{"columns":["y","x"],"index":[0,1],"data":[[2.5,1.5],[4.5,3.5]]}',
      "records.npy": sample("records.npy"),
      "tensors.safetensors": safetensorsFile({
        y: ["F64", [2], Float64Array.of(2.5, 4.5)],
        x: ["F32", [2], Float32Array.of(1.5, 3.5)],
      }),
    }),
  )("%s", async (name, data) =>
    expect(await readFully(name, data, { type: POINT })).toMatchObject({
      values: [1.5, 2.5, 3.5, 4.5],
      warnings: [],
    }),
  );

  test.each([
    "mass,position.z,position.x,position.y",
    "Mass (kg),PositionZ,PositionX,PositionY",
    "mass,position[2],position[0],position[1]",
    "mass,pos[2],pos[0],pos[1]",
    "mass,position_3,position_1,position_2",
    "mass,pos_z,pos_x,pos_y",
    "mass_kg,z,x,y",
  ])("a vector's components under %s", async (headings) =>
    expect(await readFully("a.csv", `${headings}\n40,3,1,2\n`, { type: BODY })).toMatchObject({
      values: [1, 2, 3, 40],
      warnings: [],
    }),
  );

  test("whole vectors, colours and skipped headings", async () => {
    expect((await read("a.npz", sample("members.npz"), { type: BODY })).values).toEqual([
      0, 1, 2, 40, 3, 4, 5, 50,
    ]);
    for (const json of ['{"mass": [40], "position": [[1, 2, 3]]}', '{"mass": 40, "position": [1, 2, 3]}'])
      expect((await read("a.json", json, { type: BODY })).values).toEqual([1, 2, 3, 40]);
    expect((await read("a.csv", "Alpha,Blue,Green,Red\n4,3,2,1\n", { type: "rgba8" })).values).toEqual([
      1, 2, 3, 4,
    ]);
    expect((await read("a.csv", "y,x\n2,1\n", { type: POINT, table: { skip: 1 } })).values).toEqual([1, 2]);
  });

  test("records that are wider than the elements are read across chunks", async () => {
    const stored = Int32Array.from({ length: 8 * 150_000 }, (_, index) => index);
    const file = npyFile("[('rest', '<i4', (6,)), ('y', '<i4'), ('x', '<i4')]", "(150000,)", stored);
    const { values } = await read("a.npy", file, { type: { struct: "int x, y;" } });
    expect(values).toHaveLength(300_000);
    expect(values.findIndex((value, index) => value !== 8 * (index >> 1) + 7 - (index & 1))).toBe(-1);
  });

  test("what is left out is named, and so is a field that the file lacks", async () => {
    expect((await readFully("a.csv", "id,x,y\n7,1,2\n", { type: POINT })).told).toMatchObject([
      { severity: "note", message: expect.stringContaining('left out "id"') },
    ]);
    await expect(read("a.csv", "id,x,t\n7,1,2\n", { type: POINT })).rejects.toThrow('the file has no "y"');
    expect((await readFully("a.csv", "V1,V2\n1,2\n", { type: POINT })).told).toEqual([]);
  });
});

test.each(
  Object.entries({
    "labels.csv": ",x,y\nrun1,1.5,2.5\nrun2,3.5,4.5\n",
    "dates.csv": ",x,y\n2024-01-01,1.5,2.5\n2024-01-02,3.5,4.5\n",
    "multi.csv": ",,x,y\n0,1,1.5,2.5\n0,2,3.5,4.5\n",
    "saved-twice.csv": ",Unnamed: 0,x,y\n0,4,1.5,2.5\n1,9,3.5,4.5\n",
    "no-names.csv": ",0,1\n9,1.5,2.5\n4,3.5,4.5\n",
    "tabs.tsv": "\tx\ty\n9\t1.5\t2.5\n4\t3.5\t4.5\n",
    "printed.txt": "     x    y\n0  1.5  2.5\n1  3.5  4.5\n",
    "r-names.txt": '"x" "y"\n"Mazda RX4" 1.5 2.5\n"Fiat 128" 3.5 4.5\n',
    "r-filtered.csv": '"","x","y"\n"3",1.5,2.5\n"7",3.5,4.5\n',
    "r-csv2.csv": '"";"x";"y"\n"3";1,5;2,5\n"7";3,5;4,5\n',
    "readr.csv": "...1,x,y\n3,1.5,2.5\n7,3.5,4.5\n",
    "columns.json": '{"x":{"9":1.5,"4":3.5},"y":{"9":2.5,"4":4.5}}',
    "table.json":
      '{"schema":{"primaryKey":["index"]},"data":[{"index":0,"x":1.5,"y":2.5},{"index":1,"x":3.5,"y":4.5}]}',
    "jsonlite.json": '[{"x":1.5,"y":2.5,"_row":"3"},{"x":3.5,"y":4.5,"_row":"7"}]',
  }),
)("an index is never data: %s", async (name, data) =>
  expect(await readFully(name, data)).toMatchObject({
    shape: [2, 2],
    values: [1.5, 2.5, 3.5, 4.5],
    warnings: [],
  }),
);

test("a line break in a quoted cell leaves the later rows their numbers", async () => {
  await expect(read("a.csv", 'note,x,y\n"a\nb",1,2\nc,3,oops\n', { type: POINT })).rejects.toThrow("row 4");
});

test("an index that has a name gets a warning, and measurements do not", async () => {
  const records = npyFile("[('index', '<f8'), ('x', '<f8')]", "(1,)", Float64Array.of(0, 1.5));
  expect((await readFully("a.npy", records)).warnings).toMatchObject([
    { message: expect.stringContaining("an index of pandas") },
  ]);
  for (const table of ["t,x\n0,1.5\n1,2.5\n", "refractive index,x\n1.33,1\n1.5,2\n"])
    expect((await readFully("a.csv", table)).told).toEqual([]);
});
