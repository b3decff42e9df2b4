import { JSONRPCErrorCode, JSONRPCErrorException, type JSONRPCError } from 'json-rpc-2.0';
import { InputError } from '../engine/base/index.js';
import { ClipTooSmallError, NoLayerChosenError } from '../engine/scan/index.js';
import { NoRulesError } from '../engine/workflows/index.js';
import { ERROR } from './protocol.js';

/** Gives an error its JSON-RPC code. Only a bug's stack is logged. */
export function rpcErrorOf(error: unknown, log: (message: string) => void): JSONRPCError {
  if (error instanceof JSONRPCErrorException) return error.toObject();
  if (error instanceof NoLayerChosenError)
    return {
      code: ERROR.noLayer,
      message: error.message,
      data: { layers: error.layers, ...(error.technologies.length > 0 && { technologies: error.technologies }) },
    };
  if (error instanceof ClipTooSmallError)
    return { code: ERROR.clip, message: error.message, data: { margin_um: error.marginUm ?? null } };
  if (error instanceof NoRulesError) return { code: ERROR.noRules, message: error.message };
  if (error instanceof InputError) return { code: ERROR.input, message: error.message };
  const { stack = String(error), message = stack } = error as Error;
  stack.split('\n').forEach((line) => log(line));
  return {
    code: JSONRPCErrorCode.InternalError,
    message: `The engine failed, and the job is not complete: ${message}`,
  };
}
