import type { Rejection, RejectionReason } from "./model.js";

/** The name of a gRPC status. */
export type ErrorCode =
  | "CANCELLED"
  | "UNKNOWN"
  | "INVALID_ARGUMENT"
  | "DEADLINE_EXCEEDED"
  | "NOT_FOUND"
  | "ALREADY_EXISTS"
  | "PERMISSION_DENIED"
  | "RESOURCE_EXHAUSTED"
  | "FAILED_PRECONDITION"
  | "ABORTED"
  | "OUT_OF_RANGE"
  | "UNIMPLEMENTED"
  | "INTERNAL"
  | "UNAVAILABLE"
  | "DATA_LOSS"
  | "UNAUTHENTICATED";

/** A call failed, and trying again did not help or would not. */
export class GosError extends Error {
  override readonly name = "GosError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

/** One job or update was refused. The scheduler is unchanged and goes on. */
export class RejectedError extends Error implements Rejection {
  override readonly name = "RejectedError";
  readonly reason: RejectionReason;

  constructor(rejection: Rejection) {
    super(rejection.message);
    this.reason = rejection.reason;
  }
}
