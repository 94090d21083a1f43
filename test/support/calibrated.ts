import { Calibrator } from "../../src/core/calibrator.js";
import { Random } from "../../src/core/random.js";
import { ANTENNA, COMPLEX_TABLE, chain, IMPULSE, MONOPOLE, recorder } from "./scene.js";

/** A calibrator that has taken both legs of a closed-form bench. `shot` and `grid` apply to both, `sensorGrid` to one. */
export function calibrated({
  reference = ANTENNA,
  sensor = MONOPOLE,
  field = IMPULSE,
  shots = 1,
  seed = 1,
  shot = {},
  grid = {},
  sensorGrid = grid,
  ...settings
} = {}) {
  const calibrator = new Calibrator({ reference: { antennaFactor: COMPLEX_TABLE }, ...settings, ...settings.settings });
  const random = new Random(seed);
  for (const [leg, record] of [
    ["reference", recorder(chain(field, reference), grid)],
    ["sensor", recorder(chain(field, sensor), sensorGrid)],
  ]) {
    for (let n = 0; n < shots; n++) calibrator.add(leg, record({ random, ...shot }));
  }
  return calibrator;
}
