// What a user at the panel might do, in each scope's own words.
// settings: 0.1 V/div with 0.15 V at the middle, a delay, and thinned transfers where those are not the default.
// spoiled: channel 1 AC-coupled, limited to 20 MHz, and inverted where the scope can invert.
// run, stop: the keys. impedanceOhm: given where the scope has no 50 ohm input.

const tektronix = {
  settings: "CH1:SCALE 0.1;OFFSET 0.05;POSITION -1;:HOR:POSITION 30",
  spoiled: "CH1:COUPLING AC;BANDWIDTH 20E6;INVERT 1",
  run: "ACQ:STOPAFTER RUNSTOP;STATE 1",
  stop: "ACQ:STATE 0",
};
const keysight = { settings: ":CHAN1:SCAL 0.1;OFFS 0.15;:TIM:POS 1E-7", run: ":RUN", stop: ":STOP" };
const rigol = {
  settings: ":CHAN1:SCAL 0.1;OFFS -0.15;:TIM:OFFS 1E-7",
  spoiled: ":CHAN1:COUP AC;BWL 20M;INV 1",
  run: ":TRIG:SWE AUTO;:RUN",
  stop: ":STOP",
};

export const PANELS = {
  tektronix,
  "tektronix-3000": tektronix,
  "tektronix-5000": tektronix,
  "keysight-infiniivision": { ...keysight, spoiled: ":CHAN1:COUP AC;BWL 1;INV 1" },
  "keysight-infiniium": { ...keysight, spoiled: ":CHAN1:INP AC;BWL 1;INV 1" },
  "rohde-schwarz-rto": {
    settings: "CHAN1:SCAL 0.1;OFFS 0.05;POS -1;:TIM:HOR:POS 1E-7",
    spoiled: "CHAN1:COUP AC;BAND B20;INV ON",
    run: "RUN",
    stop: "STOP",
  },
  "rohde-schwarz-rtb": {
    settings: "CHAN1:SCAL 0.1;OFFS 0.05;POS -1;:TIM:POS 1E-7",
    spoiled: "CHAN1:COUP ACL;BAND B20;POL INV",
    run: "RUN",
    stop: "STOP",
    impedanceOhm: 1e6,
  },
  lecroy: {
    settings: "C1:VDIV 0.1;C1:OFST -0.15;TRDL -1E-7;WFSU SP,4;CORD HI",
    spoiled: "C1:CPL A1M;BWL C1,20MHZ;VBS 'app.Acquisition.C1.Invert = True'",
    run: "TRMD AUTO",
    stop: "STOP",
  },
  rigol: { ...rigol, impedanceOhm: 1e6 },
  "rigol-mso5000": { ...rigol, impedanceOhm: 1e6 },
  "rigol-dho": rigol,
  siglent: {
    settings: ":CHAN1:SCAL 0.1;OFFS -0.15;:TIM:DEL 1E-7;:WAV:INT 10",
    spoiled: ":CHAN1:COUP AC;BWL 20M;INV ON",
    run: ":TRIG:MODE AUTO",
    stop: ":TRIG:STOP",
  },
  "siglent-legacy": {
    settings: "C1:VDIV 0.1;C1:OFST -0.15;TRDL 1E-7;WFSU SP,4",
    spoiled: "C1:CPL A1M;BWL C1,ON;C1:INVS ON",
    run: "TRMD AUTO",
    stop: "STOP",
    impedanceOhm: 1e6,
  },
};
