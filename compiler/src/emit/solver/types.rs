//! The specification's variables as Rust structs, and its enumerations as Rust enums.

use super::rust::{doc, identifier, print};
use crate::emit::records::{Element, Member, NamedEnumeration, Records, Target, fields};
use crate::model::{Model, Player};
use crate::source::text::{code_span, visible};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

/// The standard library implements `Default` for no longer array.
const LONGEST_DEFAULT_ARRAY: usize = 32;

/// The enums, then `State`, `Inputs` and `Outputs`, with `INPUTS`, the number of variables before
/// the outputs.
pub fn types(model: &Model) -> String {
    let records = Records::new(&model.variables, &model.arrays, Target::Rust);
    print(variable_types(model, &records))
}

/// Like [`types`] for a shield, which has no `State` and reads outputs too.
pub fn shield_types(model: &Model) -> String {
    let records = Records::new(&model.variables, &model.arrays, Target::Rust);
    let input_count = model.variables_of(Player::Environment).count();
    let outputs = records.over(input_count..model.variables.len());
    let mut items: Vec<TokenStream> = records.enumerations.iter().flat_map(enumeration).collect();
    for (name, purpose, members) in [
        ("Inputs", "What the environment picks in a step.", records.over(0..input_count)),
        ("Outputs", "What the system picks in a step.", outputs),
    ] {
        items.extend(declaration(&records, name, purpose, members, Defaults::Zeros));
        items.push(values(name, members));
    }
    let input_count = Literal::usize_unsuffixed(input_count);
    items.push(from_values(&records, "Outputs", outputs));
    items.push(quote!(const INPUTS: usize = #input_count;));
    print(items)
}

/// The items of [`types`]. Parameters may follow the variables in `records`.
pub fn variable_types(model: &Model, records: &Records) -> Vec<TokenStream> {
    let state = records.over(0..model.variables.len());
    let input_count = model.variables_of(Player::Environment).count();
    let (inputs, outputs) =
        (records.over(0..input_count), records.over(input_count..model.variables.len()));
    let input_count = Literal::usize_unsuffixed(input_count);
    let mut items: Vec<TokenStream> = records.enumerations.iter().flat_map(enumeration).collect();
    items.extend(declaration(
        records,
        "State",
        "A value for every variable.",
        state,
        Defaults::Zeros,
    ));
    items.extend(declaration(
        records,
        "Inputs",
        "What the environment picks in a step.",
        inputs,
        Defaults::Zeros,
    ));
    items.extend(declaration(
        records,
        "Outputs",
        "What the system picks in a step.",
        outputs,
        Defaults::Zeros,
    ));
    items.extend([
        values("State", state),
        values("Inputs", inputs),
        from_values(records, "Outputs", outputs),
        quote!(const INPUTS: usize = #input_count;),
    ]);
    items
}

/// An identifier for each variable, and so for each element of an array.
pub fn field_names(model: &Model) -> Vec<String> {
    let names: Vec<&str> = model.variables.iter().map(|variable| &variable.name[..]).collect();
    fields(&names, &[], Target::Rust)
}

fn enumeration(NamedEnumeration { source, name, values }: &NamedEnumeration) -> [TokenStream; 3] {
    let purpose = doc(&format!("The values of {}.", code_span(&source.name)));
    let (name, count) = (identifier(name), Literal::usize_unsuffixed(values.len()));
    let values: Vec<_> = values.iter().map(|value| identifier(value)).collect();
    let docs = source.values.iter().map(|value| doc(&code_span(value)));
    let marks = (0..values.len()).map(|code| (code == 0).then(|| quote!(#[default])));
    let originals = source.values.iter().map(|value| visible(value));
    let docs_of_items =
        ["Every value, in the order of the declaration.", "Its name in the specification."];
    let [all_doc, name_doc] = docs_of_items.map(doc);
    [
        quote! {
            #purpose
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            #[allow(non_camel_case_types, clippy::enum_variant_names, clippy::upper_case_acronyms)]
            pub enum #name { #(#docs #marks #values,)* }
        },
        quote! {
            #[allow(dead_code)]
            impl #name {
                #all_doc
                pub const ALL: [Self; #count] = [#(Self::#values),*];
                #name_doc
                pub fn name(self) -> &'static str {
                    match self { #(Self::#values => #originals,)* }
                }
            }
        },
        quote! {
            impl ::core::fmt::Display for #name {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.pad(self.name())
                }
            }
        },
    ]
}

/// `element` as the element of nested arrays of the member's lengths: as a type or as a value.
fn nested(member: &Member, element: TokenStream) -> TokenStream {
    let lengths = member.lengths().into_iter().rev().map(Literal::usize_unsuffixed);
    lengths.fold(element, |inner, length| quote!([#inner; #length]))
}

/// Whether a struct implements `Default`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Defaults {
    Zeros,
    None,
}

/// The struct `name`, and its `Default` if that cannot be derived.
pub fn declaration(
    records: &Records,
    name: &str,
    purpose: &str,
    members: &[Member],
    wanted: Defaults,
) -> Vec<TokenStream> {
    let (mut fields, mut defaults) = (Vec::new(), Vec::new());
    for member in members {
        let (kind, default) = match member.element {
            Element::Boolean => (quote!(bool), quote!(false)),
            Element::Integer(_) => (quote!(i64), quote!(0)),
            Element::Enumeration(index) => {
                let named = &records.enumerations[index];
                let (name, first) = (identifier(&named.name), identifier(&named.values[0]));
                (quote!(#name), quote!(#name::#first))
            }
        };
        let text = doc(&(code_span(&member.heading()) + &member.remarks(code_span)));
        let (field, kind, default) =
            (identifier(&member.field), nested(member, kind), nested(member, default));
        fields.push(quote!(#text pub #field: #kind));
        defaults.push(quote!(#field: #default));
    }

    let (name, purpose) = (identifier(name), doc(purpose));
    let is_derived =
        members.iter().flat_map(Member::lengths).all(|length| length <= LONGEST_DEFAULT_ARRAY);
    let derived = (is_derived && wanted == Defaults::Zeros).then(|| quote!(Default,));
    let mut items = vec![quote! {
        #purpose
        #[derive(Clone, Copy, Debug, #derived PartialEq, Eq, Hash)]
        #[allow(non_snake_case)]
        pub struct #name { #(#fields,)* }
    }];
    if !is_derived && wanted == Defaults::Zeros {
        items.push(quote! {
            impl Default for #name {
                fn default() -> Self { Self { #(#defaults),* } }
            }
        });
    }
    items
}

/// The method `values` of the struct `name`: a number for each of its variables.
pub fn values(name: &str, members: &[Member]) -> TokenStream {
    let number = |member: &Member, element: TokenStream| match member.element {
        Element::Boolean => quote!(#element.into()),
        Element::Integer(_) => element,
        Element::Enumeration(_) => quote!(#element as i64),
    };
    let scalar = |member: &Member| {
        let field = identifier(&member.field);
        number(member, quote!(self.#field))
    };
    let count =
        Literal::usize_unsuffixed(members.iter().map(|member| member.variables.len()).sum());
    let body = if members.iter().all(|member| member.dimensions.is_empty()) {
        let values = members.iter().map(scalar);
        quote!([#(#values),*])
    } else {
        let mut statements = Vec::new();
        for member in members {
            let [start, end] = [member.variables.start, member.variables.end]
                .map(|index| Literal::usize_unsuffixed(index - members[0].variables.start));
            let Some(inner) = member.dimensions.get(1..) else {
                let value = scalar(member);
                statements.push(quote!(values[#start] = #value;));
                continue;
            };
            let (field, value) = (identifier(&member.field), number(member, quote!(element)));
            let flatten = inner.iter().map(|_| quote!(.flatten()));
            let elements = quote!(self.#field.iter() #(#flatten)*);
            statements.push(quote! {
                for (value, &element) in values[#start..#end].iter_mut().zip(#elements) {
                    *value = #value;
                }
            });
        }
        quote!(let mut values = [0; #count]; #(#statements)* values)
    };
    let name = identifier(name);
    quote! {
        impl #name {
            fn values(&self) -> [i64; #count] { #body }
        }
    }
}

/// The function `from_values` of the struct `name`, which takes numbers that are in range.
pub fn from_values(records: &Records, name: &str, members: &[Member]) -> TokenStream {
    let mut fields = Vec::new();
    for member in members {
        let position: TokenStream =
            member.position(members[0].variables.start).parse().expect("it is a sum");
        let value = quote!(values[#position]);
        let mut value = match member.element {
            Element::Boolean => quote!(#value == 1),
            Element::Integer(_) => value,
            Element::Enumeration(index) => {
                let name = identifier(&records.enumerations[index].name);
                quote!(#name::ALL[#value as usize])
            }
        };
        for index in (0..member.dimensions.len()).rev().map(|depth| format_ident!("i{depth}")) {
            value = quote!(::core::array::from_fn(|#index| #value));
        }
        let field = identifier(&member.field);
        fields.push(quote!(#field: #value));
    }
    let (name, parameter) =
        (identifier(name), identifier(if members.is_empty() { "_values" } else { "values" }));
    quote! {
        impl #name {
            fn from_values(#parameter: &[i64]) -> #name { #name { #(#fields),* } }
        }
    }
}
