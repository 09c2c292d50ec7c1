// A line chart of CPU against the number of streams, as SVG.

const [WIDTH, HEIGHT, LEFT, TOP, RIGHT, BOTTOM] = [640, 360, 56, 36, 530, 316];
const COLOURS = ['#0072b2', '#d55e00', '#009e73'];

export function drawChart(
  lines: ReadonlyMap<string, readonly (readonly [streams: number, cpu: number])[]>,
): string {
  const points = [...lines.values()].flat();
  const most = Math.max(...points.map(([streams]) => streams));
  const top = Math.ceil(Math.max(...points.map(([, cpu]) => cpu)) / 10) * 10;
  const x = (streams: number): number => Math.round(LEFT + ((RIGHT - LEFT) * streams) / most);
  const y = (cpu: number): number => Math.round(BOTTOM - ((BOTTOM - TOP) * cpu) / top);
  const text = (left: number, down: number, words: string | number, style: string): string =>
    `<text x="${left}" y="${down}" ${style}>${words}</text>`;
  const parts = [
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    text(LEFT, 20, 'CPU of all server processes, in % of one core', 'font-weight="bold"'),
    text((LEFT + RIGHT) / 2, HEIGHT - 8, 'Pulse streams at 48 kHz and 20 ms', 'text-anchor="middle"'),
    ...Array.from(
      { length: top / 10 + 1 },
      (_, step) =>
        `<path d="M${LEFT} ${y(step * 10)}H${RIGHT}" stroke="#ddd"/>${text(LEFT - 8, y(step * 10) + 4, step * 10, 'text-anchor="end"')}`,
    ),
    ...[...new Set(points.map(([streams]) => streams))].map((streams) =>
      text(x(streams), BOTTOM + 18, streams, 'text-anchor="middle"'),
    ),
    ...[...lines].map(([name, line], index) => {
      const [colour = 'black', [streams, cpu] = [0, 0]] = [COLOURS[index], line.at(-1)];
      const path = line.map((point) => `${x(point[0])},${y(point[1])}`).join(' ');
      return `<polyline points="${path}" fill="none" stroke="${colour}" stroke-width="2"/>${text(x(streams) + 8, y(cpu) + 4, name, `fill="${colour}"`)}`;
    }),
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">\n${parts.join('\n')}\n</svg>\n`;
}
