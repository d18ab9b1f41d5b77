import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { zipSync } from 'fflate';
import { GRAMMAR } from '../editor/vscode/grammar.ts';
import manifest from '../editor/vscode/manifest.json';
import { version } from '../package.json';
import { noticesFor } from './notices.ts';

// A .vsix is a zip archive: the extension's files under extension/, and two files of XML that describe them.

const FOLDER = 'editor/vscode';

export const VSIX_NAME = `${manifest.name}-${version}.vsix`;

const CONTENT_TYPES = {
  js: 'application/javascript',
  json: 'application/json',
  md: 'text/markdown',
  txt: 'text/plain',
  vsixmanifest: 'text/xml',
};

const XML = '<?xml version="1.0" encoding="utf-8"?>';

const escaped = (text: string): string => text.replace(/[&<>"]/g, (special) => `&#${special.charCodeAt(0)};`);

function contentTypes(): string {
  const defaults = Object.entries(CONTENT_TYPES).map(
    ([extension, type]) => `  <Default Extension=".${extension}" ContentType="${type}"/>\n`,
  );
  return `${XML}\n<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">\n${defaults.join('')}</Types>\n`;
}

function packageManifest(): string {
  return `${XML}
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${manifest.name}" Version="${version}" Publisher="${manifest.publisher}"/>
    <DisplayName>${escaped(manifest.displayName)}</DisplayName>
    <Description xml:space="preserve">${escaped(manifest.description)}</Description>
    <Categories>${manifest.categories.join(',')}</Categories>
    <Properties>
      <Property Id="Microsoft.VisualStudio.Code.Engine" Value="${manifest.engines.vscode}"/>
      <Property Id="Microsoft.VisualStudio.Code.ExtensionKind" Value="workspace"/>
    </Properties>
  </Metadata>
  <Installation>
    <InstallationTarget Id="Microsoft.VisualStudio.Code"/>
  </Installation>
  <Dependencies/>
  <Assets>
    <Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/>
    <Asset Type="Microsoft.VisualStudio.Services.Content.Details" Path="extension/README.md" Addressable="true"/>
  </Assets>
</PackageManifest>
`;
}

/** The extension for VS Code, with its client and all that this imports in one file. */
export async function packExtension(): Promise<Uint8Array> {
  const { outputFiles, metafile } = await build({
    entryPoints: [`${FOLDER}/extension.ts`],
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20',
    external: ['vscode'],
    write: false,
    metafile: true,
  });
  const json = (value: unknown): Buffer => Buffer.from(`${JSON.stringify(value, null, 2)}\n`);
  return zipSync({
    '[Content_Types].xml': Buffer.from(contentTypes()),
    'extension.vsixmanifest': Buffer.from(packageManifest()),
    'extension/package.json': json({ ...manifest, version }),
    'extension/extension.js': outputFiles[0].contents,
    'extension/licences.txt': Buffer.from(noticesFor(metafile)),
    'extension/clls.tmLanguage.json': json(GRAMMAR),
    'extension/language-configuration.json': readFileSync(`${FOLDER}/language-configuration.json`),
    'extension/README.md': readFileSync(`${FOLDER}/README.md`),
  });
}
