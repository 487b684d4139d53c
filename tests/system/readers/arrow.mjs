// Reads one of our Arrow files with Apache Arrow for JavaScript and with Polars, and checks what they find.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import pl from 'nodejs-polars';

// As Arrow and Polars spell them.
const TYPES = { Float64: 'Float64', Int32: 'Int32', Utf8: 'String', 'Dictionary<Int32, Utf8>': 'Categorical' };
const INDICES = ['.chain', '.iteration', '.draw', 'draw', 'replicate'];

const sum = (values) => values.reduce((total, value) => total + value, 0);
const readCsv = (file) => pl.readCSV(file, { inferSchemaLength: 0 });
const numberOf = (text) => (text === null ? null : Number(text.replace('Inf', 'Infinity')));

function assertClose(actual, expected, what) {
  assert.ok(Math.abs(actual - expected) <= 1e-9 * Math.abs(expected), `${what} is ${actual}, not ${expected}`);
}

function assertSame(frame, columns, reader, parse = (value) => value) {
  assert.deepEqual(frame.columns, [...columns.keys()], `${reader} finds other columns`);
  for (const [name, values] of columns) {
    const found = frame.getColumn(name).toArray();
    const same = found.length === values.length && values.every((v, row) => Object.is(v, parse(found[row], v)));
    assert.ok(same, `${reader} finds other values in ${name}`);
  }
}

function checkMetadata(file, metadata) {
  const folder = [path.dirname(file), path.dirname(path.dirname(file))].find((f) => fs.existsSync(`${f}/run.json`));
  const text = fs.readFileSync(`${folder}/run.json`, 'utf8');
  const record = JSON.parse(text);
  assert.equal(metadata.get('format_version'), `${record.format_version}`);
  assert.equal(metadata.get('version'), record.version);
  // As text, because a seed can have more digits than a double.
  assert.ok(text.includes(`"seed": ${metadata.get('seed')},`), 'run.json has another seed');
  const stages = [record, ...Object.values(record)];
  assert.ok(stages.some((stage) => stage?.scenario === metadata.get('scenario')), 'run.json has another scenario');
  assert.match(metadata.get('scenario'), /^model = /m);
}

// The summaries were computed from the numbers in memory, so they show that the file holds those numbers.
function checkAgainstSummaries(file, columns, fields) {
  if (path.basename(file) === 'posterior.arrow') {
    for (const { variable, mean } of readCsv(file.replace(/posterior.arrow$/, 'summary.csv')).toRecords()) {
      assertClose(sum(columns.get(variable)) / columns.get(variable).length, Number(mean), `the mean of ${variable}`);
    }
  } else if (path.basename(file) === 'forecast.arrow' && columns.has('abundance[1]')) {
    const summary = readCsv(file.replace(/\.arrow$/, '-summary.csv'));
    const rows = summary.filter(pl.col('strategy').eq(pl.lit(columns.get('strategy')[0]))).toRecords();
    for (const { strategy, quantity, size, mean } of rows) {
      const total = quantity === 'catch' ? 'catch' : 'total';
      const name = size === null ? total : fields.find((field) => field.metadata.get('size') === size).name;
      const values = columns.get(name).filter((_, row) => columns.get('strategy')[row] === strategy);
      assertClose(sum(values) / values.length, Number(mean), `the mean of ${name}`);
    }
  }
}

/** Returns the names of the columns. */
export function checkArrow(file) {
  const bytes = fs.readFileSync(file);
  const table = tableFromIPC(bytes);
  const { fields, metadata } = table.schema;
  const columns = new Map(fields.map((field, i) => [field.name, [...table.getChildAt(i)]]));
  const frame = pl.readIPC(bytes);

  assert.deepEqual(frame.dtypes.map(String), fields.map((field) => `DataType(${TYPES[field.type]})`));
  for (const field of fields.filter(({ name }) => INDICES.includes(name))) {
    assert.equal(`${field.type}`, 'Int32', `${field.name} is not whole`);
  }

  assertSame(frame, columns, 'Polars');
  checkMetadata(file, metadata);
  checkAgainstSummaries(file, columns, fields);

  const [parquet, csv] = ['parquet', 'csv'].map((format) => file.replace(/arrow$/, format));
  if (fs.existsSync(parquet)) {
    assertSame(pl.readParquet(parquet), columns, 'Polars, in the Parquet copy,');
    assert.ok(fs.readFileSync(parquet).includes(metadata.get('scenario')), 'the Parquet copy lacks the scenario');
  }

  if (fs.existsSync(csv)) {
    const parse = (text, like) => (typeof like === 'string' ? text ?? '' : numberOf(text));
    assertSame(readCsv(csv), columns, 'Polars, in the CSV copy,', parse);
  }

  return [...columns.keys()];
}
