package parquet

import (
	"encoding/hex"
	"math"
	"math/big"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

const (
	clockLayout   = "15:04:05.999999999"
	timeLayout    = "2006-01-02 " + clockLayout
	secondsPerDay = 24 * 60 * 60
	// julianEpoch is the Julian day of 1 January 1970.
	julianEpoch = 2_440_588
	// maxScale is above the digits of any decimal type in use.
	maxScale = 100
)

// textOf returns the function that writes a column's values as a CSV would have them.
func textOf(kind parquet.Type) func(parquet.Value) string {
	logical := kind.LogicalType()
	if logical == nil {
		return physicalText
	}
	switch logical := logical.Value.(type) {
	case *format.TimestampType:
		return timeText(logical.Unit, timeLayout)
	case *format.TimeType:
		return timeText(logical.Unit, clockLayout)
	case *format.DateType:
		return func(v parquet.Value) string { return time.Unix(v.Int64()*secondsPerDay, 0).UTC().Format(time.DateOnly) }
	case *format.DecimalType:
		return func(v parquet.Value) string { return decimalText(v, min(max(int(logical.Scale), 0), maxScale)) }
	case *format.IntType:
		if !logical.IsSigned && kind.Kind() == parquet.Int64 {
			return func(v parquet.Value) string { return strconv.FormatUint(v.Uint64(), 10) }
		} else if !logical.IsSigned {
			return func(v parquet.Value) string { return strconv.FormatUint(uint64(v.Uint32()), 10) }
		}
	case *format.StringType, *format.EnumType, *format.JsonType:
		return func(v parquet.Value) string { return string(v.ByteArray()) }
	case *format.UUIDType:
		return uuidText
	}
	return physicalText
}

// isNumber reports whether textOf writes a type's values as numbers.
func isNumber(kind parquet.Type) bool {
	if logical := kind.LogicalType(); logical != nil {
		switch logical.Value.(type) {
		case *format.IntType, *format.DecimalType:
			return true
		}
		return false
	}
	return slices.Contains([]parquet.Kind{parquet.Int32, parquet.Int64, parquet.Float, parquet.Double}, kind.Kind())
}

// float16Text writes an IEEE 754 half-precision number with the fewest digits that identify it.
func float16Text(bits uint16) string {
	const fractionBits, maxExponent, bias = 10, 31, 15
	exponent, fraction := int(bits>>fractionBits&maxExponent), float64(bits&(1<<fractionBits-1))
	sign := 1 - 2*float64(bits>>15)
	switch {
	case exponent == maxExponent && fraction != 0:
		return floatText(math.NaN(), 64)
	case exponent == maxExponent:
		return floatText(math.Inf(int(sign)), 64)
	case exponent > 0:
		fraction += 1 << fractionBits
	}
	step := math.Ldexp(1, max(exponent, 1)-bias-fractionBits)
	value := sign * fraction * step
	for digits := 1; value != math.Trunc(value); digits++ {
		// Just below a power of two the step is half as long, so a quarter of it is always safe.
		short, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
		if gap := math.Abs(short - value); gap < step/4 || gap < step/2 && fraction != 1<<fractionBits {
			return floatText(short, 64)
		}
	}
	return floatText(value, 64)
}

func timeText(unit format.TimeUnit, layout string) func(parquet.Value) string {
	moment := func(nanoseconds int64) time.Time { return time.Unix(0, nanoseconds) }
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		moment = time.UnixMilli
	case *format.MicroSeconds:
		moment = time.UnixMicro
	}
	return func(v parquet.Value) string { return moment(v.Int64()).UTC().Format(layout) }
}

func decimalText(v parquet.Value, scale int) string {
	unscaled := big.NewInt(v.Int64())
	if kind := v.Kind(); kind == parquet.ByteArray || kind == parquet.FixedLenByteArray {
		bytes := v.ByteArray()
		unscaled.SetBytes(bytes)
		if len(bytes) > 0 && int8(bytes[0]) < 0 { // It is in two's complement.
			unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(bytes))))
		}
	}
	divisor := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	return new(big.Rat).SetFrac(unscaled, divisor).FloatString(scale)
}

func uuidText(v parquet.Value) string {
	const length = 32
	digits := hex.EncodeToString(v.ByteArray())
	if len(digits) != length {
		return digits
	}
	return digits[:8] + "-" + digits[8:12] + "-" + digits[12:16] + "-" + digits[16:20] + "-" + digits[20:]
}

func physicalText(v parquet.Value) string {
	switch v.Kind() {
	case parquet.Boolean:
		return strconv.FormatBool(v.Boolean())
	case parquet.Int32, parquet.Int64:
		return strconv.FormatInt(v.Int64(), 10)
	case parquet.Int96: // Spark's timestamps are nanoseconds within a Julian day.
		parts := v.Int96()
		nanoseconds := int64(parts[1])<<32 | int64(parts[0])
		return time.Unix((int64(parts[2])-julianEpoch)*secondsPerDay, nanoseconds).UTC().Format(timeLayout)
	case parquet.Float:
		return floatText(float64(v.Float()), 32)
	case parquet.Double:
		return floatText(v.Double(), 64)
	}
	bytes := v.ByteArray()
	if !utf8.Valid(bytes) || slices.Contains(bytes, 0) {
		return hex.EncodeToString(bytes)
	}
	return string(bytes)
}

// floatText writes a whole number plainly if the float holds it exactly, since it may be an id.
func floatText(value float64, bits int) string {
	maxExact := float64(1 << 53)
	if bits == 32 {
		maxExact = 1 << 24
	}
	switch {
	case math.IsNaN(value):
		return ""
	case value == math.Trunc(value) && math.Abs(value) <= maxExact:
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', -1, bits)
}
