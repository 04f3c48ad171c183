// One sample's profile, before and after the shared effects are removed; and beside the other methods' jumps.

function profilePlot(container, viewer, { label, cleaned, height, bare }) {
  const { cohort, genome } = viewer;
  const hover = (x, y, pen) => cohort.describe(genome, viewer.sample.value, x, 2 / pen.xScale);
  const plot = viewer.plot(container, { label, height, bare, hover, yAxis: numberAxis("log2 ratio", 40) });
  viewer.watch((sample, view) =>
    plot.show(view, cohort.limits([sample], view), (pen) => {
      viewer.shadeChromosomes(pen);
      cohort.draw(pen, sample, cleaned);
    }),
  );
}

function showSample(viewer) {
  const { samples, components } = viewer.cohort;
  viewer.addSampleControls(byId("sample-controls"));
  viewer.addViewControls(byId("sample-controls"));
  profilePlot(byId("sample-raw"), viewer, { label: "The sample's profile as measured", cleaned: false, height: components ? 210 : 320, bare: components > 0 });
  if (components) profilePlot(byId("sample-cleaned"), viewer, { label: "The sample's profile without the shared effects", cleaned: true, height: 252 });
  viewer.sample.watch((sample) => {
    byId("sample-facts").textContent =
      `${samples.sample[sample]} has ${counted(samples.n_jumps[sample], "jump")}, a noise SD of ${formatFixed(samples.noise_sd[sample], 3)}, ` +
      `and ${formatFixed(100 * samples.missing_fraction[sample], 1)}% of its probes missing.` +
      (samples.flags[sample] ? ` It stands out: ${describeFlags(samples.flags[sample])}.` : "");
  });
}

const describeFlags = (flags) => flags.replaceAll("_", " ").replaceAll(",", ", ");

function showComparison({ methods, first, method, x, size, held }, viewer) {
  viewer.addSampleControls(byId("comparison-controls"));
  viewer.addViewControls(byId("comparison-controls"));
  profilePlot(byId("comparison-plots"), viewer, { label: "The sample's profile as measured", cleaned: false, height: 210, bare: true });
  const own = () => range(first[viewer.sample.value], first[viewer.sample.value + 1]);
  const tracks = viewer.plot(byId("comparison-plots"), {
    label: "Each method's jumps in the sample",
    height: 52 + 24 * methods.length,
    downward: true,
    yAxis: () => ({ title: "", ticks: nameTicks(methods, GENOME_GUTTER - 8), named: true }),
    hover: (atX, atY, pen) => {
      const jump = pen.nearest(own(), (row) => [x[row], method[row] + 0.5], atX, atY);
      return jump === undefined ? null : [methods[method[jump]], viewer.genome.describePoint(x[jump]), `Step ${formatSigned(size[jump])}`];
    },
  });
  viewer.watch((sample, view) =>
    tracks.show(view, [0, methods.length], (pen) => {
      viewer.shadeChromosomes(pen);
      if (!held[sample]) return pen.ink(COLOURS.muted).text("This page has no comparison for this sample.", view[0], methods.length / 2, 8);
      for (const row of range(0, methods.length)) pen.ink(COLOURS.grid).across(row + 0.5);
      for (const jump of own()) pen.ink(stateColour(size[jump]), 0.85).triangle(x[jump], method[jump] + 0.5, size[jump] < 0 ? -1 : 1, 4.5);
    }),
  );
}
