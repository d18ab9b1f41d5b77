import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';

/** Packs the working tree once for all the tests here, since that rebuilds dist/. */
export default function pack(project: TestProject) {
  const folder = mkdtempSync(join(tmpdir(), 'samvm-pack-'));
  execFileSync('npm', ['pack', '--silent', '--pack-destination', folder]);
  project.provide('archive', join(folder, readdirSync(folder)[0]));
  return () => rmSync(folder, { recursive: true });
}
