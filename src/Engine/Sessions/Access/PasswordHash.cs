using System.Security.Cryptography;

namespace DxNode.Engine.Access;

/// <summary>
/// A stored password: <c>pbkdf2-sha256$ROUNDS$SALT$HASH</c>. Both calls are slow on purpose, so never on the loop.
/// </summary>
public static class PasswordHash
{
    private const string Scheme = "pbkdf2-sha256";

    public static string Of(string password, int rounds)
    {
        var salt = RandomNumberGenerator.GetBytes(16);
        return $"{Scheme}${rounds}${Convert.ToBase64String(salt)}${Convert.ToBase64String(Derive(password, salt, rounds))}";
    }

    public static bool Matches(string stored, string password) =>
        stored.Split('$') is [Scheme, var rounds, var salt, var hash] && CryptographicOperations.FixedTimeEquals(
            Derive(password, Convert.FromBase64String(salt), int.Parse(rounds)), Convert.FromBase64String(hash));

    private static byte[] Derive(string password, byte[] salt, int rounds) =>
        Rfc2898DeriveBytes.Pbkdf2(password, salt, rounds, HashAlgorithmName.SHA256, 32);
}
