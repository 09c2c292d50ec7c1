// A lint rule. Where a package.json has `folderOrder`, that lists the folders and files in src/ from the top down, and
// each may import only those after it. Imports of types count too. An item that is a list holds equals, which may
// not import each other.
import { readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';

export const folderOrder = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const [root] = /^.*\/packages\/[^/]+(?=\/src\/)/.exec(context.filename);
    const order = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).folderOrder;
    if (!order) return {};
    const partOf = (path) => relative(join(root, 'src'), path).replace(/\/.*|\.[jt]s$/, '');
    const depthOf = (part) => order.findIndex((row) => [row].flat().includes(part));
    const own = partOf(context.filename);
    if (depthOf(own) < 0) {
      const message = `Give "${own}" its place in the folderOrder of package.json.`;
      return { Program: (node) => context.report({ node, message }) };
    }
    const check = ({ source }) => {
      if (!source?.value?.startsWith('.')) return;
      const other = partOf(resolve(dirname(context.filename), source.value));
      if (other !== own && depthOf(other) <= depthOf(own))
        context.report({ node: source, message: `"${own}" may not import "${other}": see folderOrder.` });
    };
    return {
      'ImportDeclaration, ImportExpression, TSImportType, ExportNamedDeclaration, ExportAllDeclaration':
        check,
    };
  },
};
