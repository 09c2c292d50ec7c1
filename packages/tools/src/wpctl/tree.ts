/** The prefixes that draw a tree, each four columns wide. */
export const TREE = { line: ' │  ', branch: ' ├─ ', end: ' └─ ', empty: '    ' } as const;
