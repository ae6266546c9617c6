/* eslint-disable @typescript-eslint/no-require-imports -- Importing the package must not build these tables. */
type Catalogue = typeof import('./catalogue');

let loadedCatalogue: Catalogue | undefined;

export const catalogue = (): Catalogue => (loadedCatalogue ??= require('./catalogue') as Catalogue);
export const indications = () =>
  (require('./catalogue/indications') as typeof import('./catalogue/indications')).indicationLayouts;
