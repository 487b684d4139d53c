// Checks every results folder under a path: node check.mjs PATH. Prints what is wrong, and fails if anything is.
import fs from 'node:fs';
import path from 'node:path';
import { checkArrow } from './arrow.mjs';
import { undocumented } from './documented.mjs';

const files = fs.readdirSync(process.argv[2], { recursive: true }).map((name) => path.join(process.argv[2], name));
const folders = files.filter((file) => path.basename(file) === 'run.json').map((file) => path.dirname(file));
const results = files.filter(
  (file) => folders.some((folder) => file.startsWith(folder + path.sep)) && !file.includes('.ipmgpu'));
const problems = new Set();

for (const file of results.filter((name) => name.endsWith('.arrow'))) {
  try {
    undocumented(file, checkArrow(file)).forEach((problem) => problems.add(problem));
  } catch (failure) {
    problems.add(`${file}: ${failure.message.slice(0, 400)}`);
  }
}

const isCopy = (file) => fs.existsSync(file.replace(/\.\w+$/, '.arrow'));
for (const file of results.filter((name) => /\.(csv|json|html)$/.test(name) && !isCopy(name))) {
  const header = file.endsWith('.csv') ? fs.readFileSync(file, 'utf8').split('\n', 1)[0] : '';
  const columns = header.match(/"[^"]*"|[^,]+/g)?.map((name) => name.replaceAll('"', '')) ?? [];
  undocumented(file, columns).forEach((problem) => problems.add(problem));
}

problems.forEach((problem) => console.error(problem));
process.exitCode = problems.size > 0 ? 1 : 0;
