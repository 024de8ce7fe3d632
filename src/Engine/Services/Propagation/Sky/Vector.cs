namespace DxNode.Engine.Propagation.Sky;

/// <summary>
/// A point in km from the earth's centre. Z points north, and X to the equinox of date unless a method says otherwise.
/// </summary>
public readonly record struct Vector(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public static Vector operator -(Vector a, Vector b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>From angles in radians.</summary>
    public static Vector Polar(double longitude, double latitude, double length) =>
        new Vector(length * Math.Cos(latitude), 0, length * Math.Sin(latitude)).AboutZ(longitude);

    public double Dot(Vector other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    /// <summary>Turns the point anticlockwise, as seen from the axis's positive end.</summary>
    public Vector AboutZ(double radians)
    {
        var (sin, cos) = Math.SinCos(radians);
        return new((X * cos) - (Y * sin), (X * sin) + (Y * cos), Z);
    }

    /// <inheritdoc cref="AboutZ"/>
    public Vector AboutX(double radians)
    {
        var (sin, cos) = Math.SinCos(radians);
        return new(X, (Y * cos) - (Z * sin), (Y * sin) + (Z * cos));
    }
}
