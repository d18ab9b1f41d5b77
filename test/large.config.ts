import { defineConfig } from 'vitest/config';
import { LARGE, SETTINGS } from '../vitest.config.ts';

export default defineConfig({ test: { ...SETTINGS, include: LARGE } });
