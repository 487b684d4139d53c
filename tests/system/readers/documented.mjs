// Whether docs/ describes a file: a page must name the file, and each of its columns, in backticks.
import fs from 'node:fs';
import path from 'node:path';

const folder = new URL('../../../docs/', import.meta.url);
const pages = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.md')).map((name) => {
  const prose = fs.readFileSync(new URL(name, folder), 'utf8').replace(/^ *```.*?^ *```/gms, '');
  return new Set([...prose.matchAll(/`([^`]+)`/g)].flatMap((code) => code[1].split(/[\s,[\]/]+/)));
});

// A gear's parameters start with its name, and the docs write GEAR there.
const spellings = (column) => [column, column.replace(/^[^_]+_/, 'GEAR_')].map((name) => name.replace(/\[.*/, ''));

export function undocumented(file, columns) {
  const name = path.basename(file).replace(/\d+-of-\d+/, 'I-of-N');
  const naming = pages.filter((page) => page.has(name));
  if (naming.length === 0) {
    return [`No page of docs/ names ${name}.`];
  }

  // The columns of draws are a model's variables, which its own page describes.
  const sources = columns.includes('.draw') ? pages : naming;
  const lacking = columns.filter((column) => !sources.some((page) => spellings(column).some((s) => page.has(s))));
  const stems = new Set(lacking.map((column) => spellings(column)[0]));
  return stems.size > 0 ? [`The docs of ${name} lack the columns ${[...stems].join(', ')}.`] : [];
}
