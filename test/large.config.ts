import { defineConfig } from 'vitest/config';
import usual, { LARGE } from '../vitest.config.ts';

export default defineConfig({ test: { ...usual.test, include: LARGE, exclude: [] } });
