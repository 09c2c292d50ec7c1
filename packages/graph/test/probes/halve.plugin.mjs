export function create(host, value) {
  host.post(value / 2);
  return { process() {} };
}
