/* eslint-disable @typescript-eslint/no-require-imports -- Importing the package must not build these tables. */
import type { Layout } from './layout/types';

type Catalogue = typeof import('./catalogue');

let loadedCatalogue: Catalogue | undefined;

export const catalogue = (): Catalogue => (loadedCatalogue ??= require('./catalogue') as Catalogue);
export const indications = (): Partial<Record<string, Layout>> =>
  (require('./catalogue/indications') as typeof import('./catalogue/indications')).indicationLayouts;
