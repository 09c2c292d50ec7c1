// Where a line out shares its volume with headphones or speakers, HD Audio gives it a switch of its own, which the
// path files do not know. Left on, it would play at the other port's volume.
import type { CardAccess, CardLayout, PortPath } from '../layout/layout.js';

/**
 * The switch is on for the line out and off for the other ports of its mappings, unless their paths say otherwise. It
 * is opened again at the end, since no other sound server would do that.
 */
export function withLineOutSwitch(layout: CardLayout, { control }: CardAccess): CardLayout {
  const element = control.elements.find(
    ({ name, isWritable }) => name === 'Line Out Playback Switch' && isWritable,
  );
  const own = layout.ports.filter(({ name }) => name.startsWith('analog-output-lineout'));
  if (!element || own.length === 0) return layout;
  const gate = { name: 'Line Out', read: () => control.read(element).some(Boolean) };
  let hasShut = false;
  const setting = (path: PortPath, isOn: boolean): PortPath =>
    path.switches.some(({ name }) => name === gate.name)
      ? path
      : {
          ...path,
          gates: isOn ? [gate] : [],
          select(mayMove) {
            hasShut = !isOn && (hasShut || gate.read());
            control.write(element, [Number(isOn)]);
            path.select(mayMove);
          },
        };
  const ports = layout.ports.map((port) => {
    const paths = [...port.paths].map(([mapping, path]) => {
      const isRival = own.some((each) => each.paths.has(mapping));
      return [mapping, isRival ? setting(path, own.includes(port)) : path] as const;
    });
    return { ...port, paths: new Map(paths) };
  });
  return {
    ...layout,
    ports,
    close() {
      layout.close?.();
      if (hasShut) control.write(element, [1]);
    },
  };
}
