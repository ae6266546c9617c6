// What is not the driver's doing neither fails nor passes it.
import { byDriver, fromDriver, type Sent } from '../exchange';
import { skip } from '../rule';

function need(isWanted: (sent: Sent) => boolean, exchanges: readonly Sent[]): void {
  const other = exchanges.find((sent) => !isWanted(sent));
  if (!other) return;
  const { request, answeredBy } = other;
  if (answeredBy === 'unknown') skip(`NDIS may have answered ${request.oid} in the driver's place`);
  const source = { attributes: ", from the driver's attributes", protocols: ', from what protocols have set' };
  skip(`NDIS answers ${request.oid}${source[answeredBy as keyof typeof source] ?? " in the driver's place"}`);
}

/** Skips the rule unless the driver's handler gave each of these answers. */
export const needDriversAnswer = (...exchanges: Sent[]): void => need(byDriver, exchanges);

/** The same, but a value that NDIS relays from the driver's attributes will do. */
export const needDriversValue = (...exchanges: Sent[]): void => need(fromDriver, exchanges);
