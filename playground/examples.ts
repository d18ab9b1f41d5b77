/// <reference types="vite/client" />

const files = import.meta.glob<string>('../examples/*.clls', { query: '?raw', import: 'default', eager: true });

/** The source of each example, by the name of its file. */
export const EXAMPLES = new Map(Object.entries(files).map(([path, text]) => [path.replace(/.*\//, ''), text]));
